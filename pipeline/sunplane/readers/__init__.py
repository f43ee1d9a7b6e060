"""Station files and frames in, rows as the file's clock shows them out."""

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from sunplane.errors import InputError
from sunplane.readers.reading import (
    IRRADIANCE,
    TYPICAL_YEAR,
    WEATHER,
    Reading,
    ReadOptions,
    Stated,
)

__all__ = [
    "IRRADIANCE",
    "TYPICAL_YEAR",
    "WEATHER",
    "ReadOptions",
    "Reading",
    "Stated",
    "format_names",
    "read_file",
    "read_frame",
    "station_ids",
]


def format_names() -> list[str]:
    return ["table"]


def station_ids(name: str, data: bytes, options: ReadOptions) -> list[str]:
    return []


def read_file(name: str, data: bytes, options: ReadOptions) -> list[Reading]:
    parquet = data.startswith(b"PAR1")
    table = (pa.parquet.read_table if parquet else pa.csv.read_csv)(pa.BufferReader(data))
    return [_read(name, table.to_pandas(), options, 1 if parquet else 2)]


def read_frame(frame: pd.DataFrame | pd.Series, options: ReadOptions) -> Reading:
    return _read("data", frame.to_frame("ghi") if frame.ndim == 1 else frame, options, 1)


def _read(name: str, frame: pd.DataFrame, options: ReadOptions, first_line: int) -> Reading:
    names = [options.columns.get("time"), "time", "time_utc", "date", "month"]
    clock = next((each for each in names if each in frame), None)
    raw = pd.Index(frame[clock]) if clock else frame.index
    time = pd.DatetimeIndex(raw).as_unit("s")
    rows = pd.DataFrame({"time": time.tz_localize(None)})
    if time.tz:
        rows["offset_seconds"] = time.tz_localize(None).asi8 - time.asi8
    rows["line"] = range(first_line, first_line + len(rows))
    for ours in IRRADIANCE + WEATHER:
        if (theirs := options.columns.get(ours, ours)) in frame:
            rows[ours] = frame[theirs].to_numpy(float)
    if "ghi" not in rows:
        raise InputError(f"{name}: no GHI column. Name it with columns: {{ghi: NAME}}.")
    if clock == "month":
        return Reading(name, "table", rows, "month")
    return Reading(name, "table", rows, "date" if raw.inferred_type == "date" else "time")
