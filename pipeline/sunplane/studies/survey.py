"""What a strange file is, what it leaves unsaid, and a config that would run it."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from sunplane import chain
from sunplane.batch.job import Job
from sunplane.config import Gaps, Models, Station
from sunplane.errors import Finding, InputError
from sunplane.readers import Reading, read_file, station_ids
from sunplane.stages import resolve
from sunplane.stages.context import Log
from sunplane.stages.load import Input, read_options
from sunplane.studies.proposals import Proposal, propose


@dataclass(frozen=True)
class Survey:
    """One station's files. `unstated` are the keys that a config must add."""

    station: Station
    readings: list[Reading]
    convention: resolve.Convention
    unstated: list[str]
    proposals: dict[str, Proposal] = field(default_factory=dict)
    picked: bool = False  # the id chooses among several stations in the file

    @property
    def open_keys(self) -> list[str]:
        return [key for key in self.unstated if key not in self.proposals]

    def stated(self, key: str) -> float | None:
        return resolve.stated_anywhere(self.readings, self.station, key)

    def findings(self) -> list[Finding]:
        """What a run with the proposals would find. Raises InputError where it would refuse."""
        log, keys = Log(), {key: proposal.value for key, proposal in self.proposals.items()}
        station = self.station.model_copy(update=keys)
        chain.horizontal(Input(self.readings, station), Models().method(), Gaps(), log)
        return log.findings


def _surveyed(station: Station, readings: list[Reading], picked: bool) -> Survey:
    convention = resolve.conventions(readings, station)[0]
    unstated = resolve.unstated_keys(readings, station, readings[0], convention)
    proposals = propose(readings, station, unstated)
    return Survey(station, readings, convention, unstated, proposals, picked)


def _id_from(file: str) -> str:
    stem = re.sub(r"[^\w-]+", "_", Path(file).name.partition(".")[0]).strip("_-")[:70]
    return f"station_{stem}" if len(stem) <= 4 and not stem.isdecimal() else stem


def survey_file(file: str, given: Station, pick: bool) -> list[Survey]:
    """A survey for each station in the file. `given` holds what the user has stated so far."""
    job = Job(given.model_copy(update={"path": (file,)}), "", Models().method(), Gaps())
    name, *others = job.data_files()
    if others:
        raise InputError(f"{file} matches several files. Leave the quotes off the pattern.")
    data, _ = job.read(name)
    ids = [given.id] if pick else station_ids(name, data, replace(read_options(given), id=None))
    surveys = []
    for each in ids or [_id_from(name)]:
        station = job.station.model_copy(update={"id": each})
        surveys.append(_surveyed(station, read_file(name, data, read_options(station)), bool(ids)))
    return surveys


def _continues(group: Survey, other: Survey) -> bool:
    """Whether a file looks like another part of a station's record."""

    def likeness(survey: Survey) -> tuple[object, ...]:
        first = survey.readings[0]
        name = survey.station.id if survey.picked else re.sub(r"\d+", "0", survey.station.path[0])
        return name, first.format, first.stated, dict(first.columns), survey.convention

    begin, end = other.readings[0].rows["time"].agg(["min", "max"])
    shared = sum(reading.rows["time"].between(begin, end).sum() for reading in group.readings)
    return likeness(group) == likeness(other) and shared <= len(other.readings[0].rows) // 20 + 1


def grouped(surveys: Sequence[Survey]) -> list[Survey]:
    """Files that are alike and cover different periods, as one station each, with distinct ids."""
    groups: list[Survey] = []
    for survey in surveys:
        at = next((i for i, group in enumerate(groups) if _continues(group, survey)), None)
        if at is None:
            groups.append(survey)
            continue
        group = groups[at]
        station = group.station.model_copy(
            update={"path": group.station.path + survey.station.path}
        )
        groups[at] = replace(group, station=station, readings=group.readings + survey.readings)
    result, taken = [], set[str]()
    for group in groups:
        name = group.station.id
        while name.casefold() in taken:
            name = (
                f"{group.station.id}_{len(taken) + 1}" if name == group.station.id else f"{name}_"
            )
        taken.add(name.casefold())
        station = group.station.model_copy(update={"id": name})
        several = len(station.path) > 1
        result.append(
            _surveyed(station, group.readings, group.picked)
            if several
            else replace(group, station=station)
        )
    return result


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def _station_lines(survey: Survey, given: dict[str, object], folder: Path) -> list[str]:
    def relative(path: str) -> str:
        if "://" in path or os.path.isabs(path):
            return path
        return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(folder))).as_posix()

    paths, first = [relative(path) for path in survey.station.path], survey.readings[0]
    lines = [f"- id: {_quoted(survey.station.id)}"]
    if len(paths) == 1:
        lines.append(f"  path: {_quoted(paths[0])}")
    else:
        lines.append("  path:  # taken as one station: alike, and of different periods")
        lines += [f"    - {_quoted(path)}" for path in paths]
    lines.append(
        "  " + _comment(f"Format: {first.format}. GHI: {first.columns.get('ghi', 'ghi')}.")
    )
    if stated := [
        f"{key} {value}" for key, value in vars(first.stated).items() if value is not None
    ]:
        lines.append("  " + _comment(f"From the file: {', '.join(stated)}."))
    lines += [f"  {key}: {_quoted(value)}" for key, value in given.items() if key != "id"]
    for key in survey.unstated:
        if proposal := survey.proposals.get(key):
            lines.append(
                f"  {key}: {_quoted(proposal.value)}  # PROPOSED, check it: {proposal.why}"
            )
        else:
            lines.append(f"  {key}:  # REQUIRED, as in {resolve.EXAMPLES[key]}")
    if survey.stated("altitude") is None:
        lines.append("  # altitude: 0  # m; worth stating above a few hundred metres")
    return [f"  {line}" for line in lines]


def config_text(surveys: Sequence[Survey], given: dict[str, object], folder: Path) -> str:
    """A commented config, to be saved in `folder`."""
    latitude = surveys[0].stated("latitude")
    tilt = 30 if latitude is None else round(min(max(0.75 * abs(latitude), 10), 45))
    lines = [
        "# Paths are relative to this file. Run it with: sunplane run FILE",
        "output: out",
        "",
        "stations:",
        *(line for survey in surveys for line in _station_lines(survey, given, folder)),
        "",
        "arrays:  # an example; `sunplane optimize` finds the best tilt",
        f"  - {{name: fixed, mount: fixed, tilt: {tilt}}}  # with no azimuth it faces the equator",
        "  # - {name: tracker, mount: single_axis, max_angle: 60, backtrack: true, gcr: 0.35}",
    ]
    return "\n".join(lines) + "\n"
