"""Which column holds which quantity."""

import re
from collections.abc import Sequence

from sunplane.errors import InputError, did_you_mean
from sunplane.readers.description import Format
from sunplane.readers.log import Log, NoDataError, listed
from sunplane.readers.names import parse_name
from sunplane.readers.reading import IRRADIANCE, WEATHER, ReadOptions
from sunplane.readers.table import Table


def named_by_user(names: Sequence[str], wanted: str) -> list[int]:
    """The columns of that name, in the closest spelling that any has."""
    target, parsed = parse_name(wanted), [parse_name(name) for name in names]
    # A unit in the wanted name must not be matched to another one.
    free = [not (target.unit and name.unit) for name in parsed]
    for same in (
        [name == wanted.strip() for name in names],
        [name.whole == target.whole != "" for name in parsed],
        [name.key == target.key != "" and ok for name, ok in zip(parsed, free, strict=True)],
        [name.stem == target.whole != "" for name in parsed],
    ):
        if any(same):
            return [at for at, found in enumerate(same) if found]
    return []


def named_like(names: Sequence[str], patterns: str | tuple[str, ...]) -> list[int]:
    """The columns that match the first pattern that any matches."""
    keys = [parse_name(name).key for name in names]
    for pattern in (patterns,) if isinstance(patterns, str) else patterns:
        fits = re.compile(pattern).fullmatch
        if found := [at for at, key in enumerate(keys) if fits(key)]:
            return found
    return []


def user_column(table: Table, key: str, wanted: str, log: Log) -> int:
    found = named_by_user(table.names, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        raise log.error(
            f"columns.{key} is {wanted!r}, which fits several columns: "
            f"{listed([table.names[at] for at in found])}. Give the whole name, or rename one.",
            table.header_line,
        )
    raise log.error(
        f"there is no column {wanted!r}, which columns.{key} names. "
        + did_you_mean(wanted, [name[:80] for name in table.names if name]),
        table.header_line,
        NoDataError if key == "ghi" else InputError,
    )


def value_columns(table: Table, form: Format, options: ReadOptions, log: Log) -> dict[str, int]:
    """The position of each quantity that the table has, GHI first."""
    chosen = {
        key: user_column(table, key, name if isinstance(name, str) else " ".join(name), log)
        for key, name in sorted(options.columns.items(), key=lambda item: item[0] != "ghi")
        if key != "time"
    }
    for key, patterns in {"ghi": (), **form.columns}.items():
        if key in chosen:
            continue
        found = [at for at in named_like(table.names, patterns) if at not in chosen.values()]
        ours = [at for at in found if parse_name(table.names[at]).key == parse_name(key).key]
        found = ours or found
        if len(found) == 1:
            chosen[key] = found[0]
        elif key == "ghi":
            raise _no_single_ghi(table, found, log)
        elif found and key in IRRADIANCE + WEATHER:
            log.add(
                "several_columns",
                f"none of {listed([table.names[at] for at in found])} is used, since each could be "
                f'{key}. To use one, set columns: {{{key}: "{table.names[found[0]]}"}}.',
                severity="note",
            )
    return {"ghi": chosen["ghi"], **chosen}


def _no_single_ghi(table: Table, found: list[int], log: Log) -> InputError:
    if found:
        return log.error(
            f"several columns could be GHI: {listed([table.names[at] for at in found])}. "
            f'Choose one, as in columns: {{ghi: "{table.names[found[0]]}"}}.',
            table.header_line,
        )
    return log.error(
        f"no GHI column among {listed(table.names)}. If one of them is global horizontal "
        "irradiance, name it with columns: {ghi: NAME}.",
        table.header_line,
        NoDataError,
    )
