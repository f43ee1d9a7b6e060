"""The stored tables: their Arrow schemas, and the stages' frames in that form."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from sunplane.config import Array, Gaps
from sunplane.config.models import MOUNT_KEYS
from sunplane.schemas import PLANE, SUMMED, Flag, Source
from sunplane.stages.aggregate import Totals
from sunplane.stages.context import Settings
from sunplane.version import FORMAT_VERSION, __version__


def _field(name: str, unit: str, kind: pa.DataType | None = None) -> pa.Field:
    return pa.field(name, kind or pa.float64(), metadata={"unit": unit})


def _text(name: str) -> pa.Field:
    return _field(name, "text", pa.string())


def _totals_schema(period: pa.Field) -> pa.Schema:
    sums = [_field(f"{name}_wh_m2", "Wh/m2") for name in SUMMED]
    keys = [_text("station"), _text("array"), period]
    return pa.schema([*keys, *sums[:4], _field("kt", "1"), *sums[4:], _field("coverage", "1")])


SCHEMAS = {
    "hourly": pa.schema(
        [
            _text("station"),
            _text("array"),
            _field("time", "UTC, start of the hour", pa.timestamp("us", "UTC")),
            *(_field(name, "W/m2") for name in ("ghi", "dhi", "dni", "ghi_extra")),
            _field("kt", "1"),
            *(_field(name, "degree") for name in ("solar_zenith", "solar_azimuth", "aoi")),
            *(_field(name, "W/m2") for name in PLANE),
            _field("temp_air", "degC"),
            _field("wind_speed", "m/s"),
            _text("source"),
            _text("flags"),
        ]
    ),
    "daily": _totals_schema(_field("date", "local date", pa.date32())),
    "monthly": _totals_schema(_field("month", "local date of the first day", pa.date32())),
    "yearly": _totals_schema(_field("year", "local year", pa.int32())),
}

_SITE_KEYS = ("latitude", "longitude", "altitude", "utc_offset", "horizon")


def _plain(value: Any) -> Any:
    if isinstance(value, Array):
        others = {key for mount, keys in MOUNT_KEYS.items() if mount != value.mount for key in keys}
        return {key: item for key, item in value if key not in others and item is not None}
    if isinstance(value, Gaps):
        return dict(value)
    assert is_dataclass(value)
    return {part.name: getattr(value, part.name) for part in fields(value)}


def file_metadata(settings: Settings, input_hash: str) -> dict[str, str]:
    resolved = _plain(settings)
    site = {key: resolved.pop(key) for key in _SITE_KEYS}
    return {
        "format_version": str(FORMAT_VERSION),
        "sunplane_version": __version__,
        "site": json.dumps(site),
        "settings": json.dumps(resolved, default=_plain),
        "input_hash": input_hash,
    }


def coded(schema: pa.Schema) -> pa.Schema:
    """With text as dictionary codes, which spares building and hashing a string for each row."""
    codes = pa.dictionary(pa.int32(), pa.string())
    return pa.schema(f.with_type(codes) if f.type == pa.string() else f for f in schema)


def _named(codes: np.ndarray, names: list[str]) -> pa.Array:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), names, safe=False)


def _flag_names(flags: np.ndarray) -> pa.Array:
    values = np.r_[0, np.unique(flags[flags > 0])]
    codes = np.zeros(values[-1] + 1, np.int32)
    codes[values] = np.arange(len(values))
    names = [",".join(str(flag.name).lower() for flag in Flag(int(value))) for value in values]
    return _named(codes.take(flags), names)


def _numbers(values: np.ndarray) -> pa.Array:
    """With NaN as null. Several times as fast as pyarrow's own conversion."""
    valid = values == values
    mask = None if valid.all() else pa.py_buffer(np.packbits(valid, bitorder="little"))
    buffers = [mask, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.float64(), len(values), buffers)


def _table(name: str, frame: pd.DataFrame, rows: slice, given: dict[str, Any]) -> pa.Table:
    size = len(frame.index[rows])
    columns = [
        given[column] if column in given else _numbers(frame[column].to_numpy()[rows])
        for column in SCHEMAS[name].names
    ]
    columns[:2] = (_named(np.zeros(size, np.int32), [key]) for key in columns[:2])
    return pa.Table.from_arrays(columns, schema=coded(SCHEMAS[name]))


def to_arrow(station: str, array: str, plane: pd.DataFrame, totals: Totals) -> dict[str, pa.Table]:
    """One array's rows of each table, in the `coded` form of its schema."""
    keys = {"station": station, "array": array}
    in_record = plane["in_record"].to_numpy()
    rows = slice(in_record.argmax(), len(in_record) - in_record[::-1].argmax())
    microseconds = plane["time"].to_numpy()[rows].view("int64") * 1_000_000
    hourly = {
        "time": pa.array(microseconds).view(pa.timestamp("us", "UTC")),
        "source": _named(plane["source"].to_numpy()[rows], [s.name.lower() for s in Source]),
        "flags": _flag_names(plane["flags"].to_numpy()[rows]),
    }
    result = {"hourly": _table("hourly", plane, rows, keys | hourly)}
    for name, frame in totals._asdict().items():
        starts = frame["start"].to_numpy().astype("datetime64[D]")
        if name == "yearly":
            starts = starts.astype("datetime64[Y]").astype("int32") + 1970
        period = {SCHEMAS[name].names[2]: pa.array(starts)}
        result[name] = _table(name, frame, slice(None), keys | period)
    return result
