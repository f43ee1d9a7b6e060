"""`sunplane inspect` and `sunplane init`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sunplane.cli.terminal import complain, printable
from sunplane.errors import ConfigError, InputError, OutputError, StageError

if TYPE_CHECKING:
    from sunplane.studies.survey import Survey

Latitude = Annotated[
    float | None, typer.Option(metavar="DEGREES", help="North positive; if the file has none.")
]
Longitude = Annotated[float | None, typer.Option(metavar="DEGREES", help="East positive.")]
Keys = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="A station key, as in columns.ghi=SolRad. May be repeated.",
    ),
]

_NEEDS_SITE = "Give --latitude and --longitude, and the sun can propose zone, label and unit."


def _given(latitude: float | None, longitude: float | None, pairs: list[str]) -> dict[str, Any]:
    from sunplane.config.station_list import station_from_cells

    if bad := [pair for pair in pairs if "=" not in pair]:
        raise ConfigError(f"--set: {bad[0]!r} is not like KEY=VALUE.")
    keys, cells = ([pair.split("=", 1)[side].strip() for pair in pairs] for side in (0, 1))
    site = {"latitude": latitude, "longitude": longitude}
    stated = {key: value for key, value in site.items() if value is not None}
    return stated | station_from_cells(keys, cells, "--set", 1)


def _surveys(file: str, given: dict[str, Any]) -> "list[Survey]":
    from sunplane.config import Station, validated
    from sunplane.studies.survey import survey_file

    station = validated(Station, {"id": "station", **given})
    try:
        return survey_file(file, station, pick="id" in given)
    except InputError as error:
        if "columns: {" not in str(error) and "date_order" not in str(error):
            raise
        raise InputError(f"{error} Here, give a key as in --set columns.ghi=NAME.") from None


def _print_survey(survey: "Survey") -> bool:
    """Returns whether nothing stands against a run."""
    from sunplane.clocks import step_text
    from sunplane.stages.resolve import EXAMPLES

    first, convention = survey.readings[0], survey.convention
    times = [reading.rows["time"] for reading in survey.readings]
    shown = "%Y-%m-%d %H:%M" if first.stamps == "time" else "%Y-%m-%d"
    period = f"{min(t.min() for t in times):{shown}} to {max(t.max() for t in times):{shown}}"
    blank = sum(reading.rows["ghi"].isna().sum() for reading in survey.readings)
    facts = {
        "file": ", ".join(reading.file for reading in survey.readings),
        "id": survey.station.id if survey.picked else None,
        "format": first.format + (f" ({first.layout})" if first.layout else ""),
        "columns": ", ".join(f"{ours}: {theirs}" for ours, theirs in first.columns.items()),
        "rows": f"{sum(map(len, times))}, of which {blank} have no GHI",
        "stamps": period + (", a typical year" if first.typical_year else ""),
        "step": step_text(convention.step),
        **{key: survey.stated(key) for key in ("latitude", "longitude", "altitude")},
        "timezone": "in the stamps" if "offset_seconds" in first.rows else convention.timezone,
        "label": convention.label,
        "unit": convention.unit,
    }
    lines = [f"{name:11}{value}" for name, value in facts.items() if value not in (None, "")]
    lines.append("\nYou must still state:" if survey.unstated else "\nNothing more is needed.")
    for key in survey.unstated:
        if proposal := survey.proposals.get(key):
            lines.append(f'  {key}: "{proposal.value}"  # proposed: {proposal.why}')
        else:
            lines.append(f"  {key}, as in {EXAMPLES[key]}")
    if "latitude" in survey.open_keys and {"timezone", "label", "unit"} & set(survey.open_keys):
        lines.append(_NEEDS_SITE)
    fine = True
    if not survey.open_keys:
        try:
            lines += [f"{finding.severity}: {finding.message}" for finding in survey.findings()]
        except (InputError, StageError) as error:
            lines.append(f"A run would refuse it: {error}")
            fine = False
    print(printable("\n".join(lines)))
    return fine


def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A data file.")],
    latitude: Latitude = None,
    longitude: Longitude = None,
    keys: Keys = None,
) -> None:
    """Say what a file is, what was detected, and what you must still state."""
    fine = True
    for number, survey in enumerate(_surveys(file, _given(latitude, longitude, keys or []))):
        print(end="\n" * bool(number))
        fine &= _print_survey(survey)
    if not fine:
        raise typer.Exit(1)


def init(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Data files.")],
    latitude: Latitude = None,
    longitude: Longitude = None,
    keys: Keys = None,
    to: Annotated[Path, typer.Option(metavar="CONFIG", help="The config to write.")] = Path(
        "sunplane.yaml"
    ),
    force: Annotated[bool, typer.Option("--force", help="Overwrite the config.")] = False,
) -> None:
    """Write a commented config for these files, and show it."""
    from sunplane.studies.survey import config_text, grouped

    if to.is_file() and to.stat().st_size and not force:
        raise ConfigError(f"{to} exists. Add --force, or name another file with --to.")
    given, surveys, refused = _given(latitude, longitude, keys or []), [], False
    for file in files:
        try:
            surveys += _surveys(file, given)
        except InputError as error:
            complain("error", str(error))
            refused = True
    if surveys:
        surveys = grouped(surveys)
        text = config_text(surveys, given, to.parent)
        try:
            to.parent.mkdir(parents=True, exist_ok=True)
            to.write_text(text, encoding="utf-8")
        except OSError as error:
            raise OutputError(f"{to}: cannot be written: {error.strerror}.") from None
        print(text, end="")
        lacking = list(dict.fromkeys(key for survey in surveys for key in survey.open_keys))
        steps = [f"fill in {', '.join(lacking)}"] * bool(lacking)
        steps += ["check the PROPOSED lines"] * any(survey.proposals for survey in surveys)
        complain("note", f"wrote {to}. Next: {'; '.join([*steps, f'sunplane run {to}'])}")
        if "latitude" in lacking and {"timezone", "label", "unit"} & set(lacking):
            complain("note", _NEEDS_SITE)
    if refused:
        raise typer.Exit(1)
