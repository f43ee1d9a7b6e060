"""Stage: from what the readers found to one record of UTC intervals in W/m²."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunplane import schemas
from sunplane.clocks import MONTH, step_text
from sunplane.config import Gaps, Method, Station
from sunplane.errors import InputError
from sunplane.physics import DAY, HOUR, Floats, Ints
from sunplane.physics.horizon import Points
from sunplane.physics.orbit import ORBITS
from sunplane.readers import IRRADIANCE, WEATHER, Reading, ReadOptions
from sunplane.stages import resolve, stamps
from sunplane.stages.context import Log, Settings
from sunplane.stages.merge import Rows, merge
from sunplane.stages.steps import row_steps
from sunplane.units import UNITS, Unit

MEASURED_ALBEDO = ("measured", "albedo")
_LARGEST = 1e30  # far beyond every limit, and still safe to sum


class Input(NamedTuple):
    """What was read for a station."""

    readings: Sequence[Reading]
    station: Station
    horizon: Points | None = None


def read_options(station: Station) -> ReadOptions:
    """The station's keys as the readers take them."""
    columns = station.columns.model_dump(exclude_none=True)
    if len(columns.get("time", ())) == 1:
        columns["time"] = columns["time"][0]
    for array in station.arrays:
        if isinstance(array.albedo, str):
            name = "albedo" if array.albedo in MEASURED_ALBEDO else array.albedo
            if columns.setdefault("albedo", name) != name and name != "albedo":
                raise InputError(
                    f"array {array.name!r} takes its albedo from {name!r}, and the station from "
                    f"{columns['albedo']!r}. A station has one albedo column."
                )
    return ReadOptions(
        id=station.id,
        format=None if station.format == "auto" else station.format,
        columns=columns,
        date_order=station.date_order,
        decimal=station.decimal,
        encoding=station.encoding,
        sheet=station.sheet,
        missing_values=station.missing_values,
    )


def watts_per(unit: Unit, seconds: Ints | int) -> Floats | float:
    """The factor from `unit` to the mean W/m² over an interval of `seconds`."""
    if unit.kind == "sum":
        return unit.factor * HOUR / seconds
    return unit.factor if unit.kind == "mean" else unit.factor / 24


def _intervals(
    reading: Reading,
    convention: resolve.Convention,
    station: Station,
    site: tuple[float, float],
    method: Method,
    log: Log,
) -> tuple[Rows, bool]:
    """One file's rows as intervals, and whether they are a typical year."""
    longitude, utc_offset = site
    written = stamps.shifted_stamps(reading, station.clock_shifts)
    step, label = convention.step, convention.label
    if step in (DAY, MONTH):
        local, seconds = stamps.dated_periods(reading, written, step, label)
        start = local - round(utc_offset * HOUR)
    else:
        assert label is not None
        seconds = step if station.step else row_steps(reading, step, label, log)
        orbit = ORBITS[method.orbit]
        start = stamps.starts_in_utc(
            reading, written, seconds, label, convention.timezone, longitude, orbit, log
        )
        local = written - np.multiply(seconds, stamps.SHARE_BEFORE_STAMP[label]).astype(np.int64)

    factor = watts_per(UNITS[convention.unit or ""], seconds)
    rows: Rows = {
        "time": start,
        "seconds": np.broadcast_to(seconds, start.shape).astype(np.int32),
        "line": reading.rows["line"].to_numpy().astype(np.int32),
        "flags": np.zeros(len(start), np.uint16),
    }
    for name in ("ghi", *WEATHER) if station.ghi_only else (*IRRADIANCE, *WEATHER):
        if name in reading.rows:
            values = reading.rows[name].to_numpy()
            rows[name] = (
                np.clip(values, -_LARGEST, _LARGEST) * factor if name in IRRADIANCE else values
            )

    middles = local + seconds // 2
    if not (reading.typical_year or stamps.is_typical_year(middles)):
        return rows, False
    move, leap_day = stamps.onto_typical_year(middles)
    rows["time"] = start + move
    if step == MONTH:
        rows["seconds"][rows["seconds"] == 29 * DAY] = 28 * DAY
    if leap_day.any() and not leap_day.all():
        log.note("leap_day", "29 February is left out of the typical year.", leap_day.sum())
        rows = {name: values[~leap_day] for name, values in rows.items()}
    return rows, True


def load(given: Input, method: Method, gaps: Gaps, log: Log) -> tuple[pd.DataFrame, Settings]:
    """The station's record, and its settings with everything resolved."""
    readings, station, horizon = given
    found = resolve.conventions(readings, station)
    resolve.require_keys(readings, station, found)
    latitude, longitude, altitude = resolve.coordinates(readings, station, log)
    utc_offset = resolve.local_offset(readings[0], station, longitude, log)
    files = tuple(reading.file for reading in readings)

    parts, typical_year = [], False
    for number, (reading, convention) in enumerate(zip(readings, found, strict=True)):
        log.findings += [
            finding
            for finding in reading.findings
            if not (finding.kind == "stated_timezone" and station.timezone)
        ]
        part, typical = _intervals(
            reading, convention, station, (longitude, utc_offset), method, log
        )
        parts.append(part | {"file": np.full(len(part["time"]), number, np.int32)})
        typical_year |= typical
    rows = merge(parts, files, log)
    if "albedo" not in rows and (named := [a for a in station.arrays if isinstance(a.albedo, str)]):
        raise InputError(
            f"{files[0]}: no column for the albedo {named[0].albedo!r} of array {named[0].name!r}. "
            "Add the column, or give a number."
        )
    finest = min(found, key=lambda convention: convention.step)
    scale = finest.scale
    if scale == "hourly" and rows["seconds"].min() < HOUR:
        scale = "fine"

    settings = Settings(
        id=station.id,
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        utc_offset=utc_offset,
        horizon=horizon,
        files=files,
        format=readings[0].format,
        timezone=finest.timezone,
        label=finest.label,
        unit=finest.unit or "",
        step=step_text(finest.step),
        scale=scale,
        typical_year=typical_year,
        sun_check=station.sun_check,
        ghi_only=station.ghi_only,
        clock_shifts=tuple(
            {key: str(value) for key, value in shift if value is not None}
            for shift in station.clock_shifts
        ),
        arrays=tuple(resolve.oriented(array, latitude, log) for array in station.arrays),
        method=method,
        gaps=gaps,
    )
    rows["time"] = rows["time"].view("datetime64[s]")
    return schemas.LOADED(pd.DataFrame(rows, copy=False)), settings
