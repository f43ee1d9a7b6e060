"""One pandera schema for each stage's result: types, ranges, order and physics."""

from collections.abc import Callable, Mapping
from enum import IntEnum, IntFlag, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaError, SchemaErrorReason

from sunplane.errors import StageError
from sunplane.physics import Bools


class Flag(IntFlag):
    """The quality findings of a record or an hour. The tables give their names in lower case."""

    ABOVE_LIMIT = auto()
    BELOW_LIMIT = auto()
    STUCK = auto()
    DEAD = auto()
    IMPLAUSIBLE_CLEARNESS = auto()
    CONFLICTING_DUPLICATE = auto()
    LIGHT_AT_NIGHT = auto()
    INCONSISTENT_COMPONENTS = auto()
    UNUSUAL = auto()
    CLOCK_SHIFT = auto()
    PARTIAL_HOUR = auto()
    MODELLED_TEMPERATURE = auto()


class Source(IntEnum):
    MEASURED = 0
    FROM_DAILY = auto()
    FROM_MONTHLY = auto()
    FILLED = auto()
    MISSING = auto()
    CLEAR_SKY = auto()


class _Arrays(dict[str, Any]):
    """A frame's columns as numpy arrays, fetched once."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame

    def __missing__(self, name: str) -> Any:
        self[name] = self.frame[name].to_numpy()
        return self[name]


Rule = Callable[[_Arrays], Bools]  # True for the rows that break it


class Between(NamedTuple):
    """A column of floats within bounds. `gaps` says whether it may hold NaN."""

    low: float
    high: float
    gaps: bool = True
    required: bool = True

    def rule(self, name: str) -> Rule:
        if self.gaps:
            return lambda c: (c[name] < self.low) | (c[name] > self.high)
        return lambda c: ~((c[name] >= self.low) & (c[name] <= self.high))


class Contract:
    """A stage's schema. Calling it returns the frame, or raises a StageError with the bad rows.

    The rules run on numpy arrays and give pandera a verdict, which is ten times as fast as its
    checks on columns. Comparisons with NaN are false, so a gap breaks no rule by itself.
    """

    def __init__(
        self, stage: str, columns: Mapping[str, str | Between], rules: Mapping[str, Rule]
    ) -> None:
        self.stage, self.rules = stage, rules
        self.ranges = {name: kind for name, kind in columns.items() if isinstance(kind, Between)}
        self.schema = pa.DataFrameSchema(
            {
                name: pa.Column("float64", nullable=True, required=kind.required)
                if isinstance(kind, Between)
                else pa.Column(kind, nullable=True)
                for name, kind in columns.items()
            },
            checks=pa.Check(lambda frame: self._broken(frame) is None, name="ranges and rules"),
            name=stage,
        )

    def _broken(self, frame: pd.DataFrame) -> tuple[str, Rule] | None:
        ranges = {
            f"{name} within {bounds.low:g} to {bounds.high:g}": bounds.rule(name)
            for name, bounds in self.ranges.items()
            if name in frame
        }
        columns = _Arrays(frame)
        rules = {**ranges, **self.rules}.items()
        return next(((name, rule) for name, rule in rules if rule(columns).any()), None)

    def __call__(self, frame: pd.DataFrame) -> pd.DataFrame:
        try:
            self.schema.validate(frame, inplace=True)
        except SchemaError as error:
            raise StageError(f"stage {self.stage}: {self._explain(frame, error)}") from None
        return frame

    def _explain(self, frame: pd.DataFrame, error: SchemaError) -> str:
        broken = error.reason_code == SchemaErrorReason.DATAFRAME_CHECK and self._broken(frame)
        if not broken:
            return str(error).splitlines()[0]
        name, rule = broken
        used = _Arrays(frame)
        bad = np.flatnonzero(rule(used))
        shown = list(dict.fromkeys([frame.columns[0], *used]))
        return (
            f"{len(bad)} rows break the rule '{name}'. This is a fault in sunplane; please report "
            f"it. The first:\n{frame.iloc[bad[:3]][shown].to_string(index=False)}"
        )


def _differ(a: Any, b: Any) -> Bools:
    difference = a - b
    return (np.abs(difference, out=difference) > 1e-5) | (np.isnan(a) != np.isnan(b))


def _out_of_order(time: Any) -> Bools:
    return np.r_[False, np.diff(time.view("int64")) <= 0]


def _holes(c: _Arrays) -> Bools:
    return np.r_[False, np.abs(np.diff(c["time"].view("int64")) - 3600) > 1800]


def _parts_add_up(suffix: str) -> dict[str, Rule]:
    def poa(c: _Arrays, part: str) -> Any:
        return c[f"poa_{part}{suffix}"]

    return {
        "plane total is beam plus diffuse": lambda c: _differ(
            poa(c, "global"), poa(c, "direct") + poa(c, "diffuse")
        ),
        "plane diffuse is sky plus ground": lambda c: _differ(
            poa(c, "diffuse"), poa(c, "sky_diffuse") + poa(c, "ground_diffuse")
        ),
        "plane is null exactly where GHI is": lambda c: (
            np.isnan(poa(c, "global")) != np.isnan(c[f"ghi{suffix}"])
        ),
        "effective at most incident": lambda c: poa(c, "effective") > poa(c, "global") + 1e-6,
    }


WEATHER_RANGES = {
    "temp_air": (-90, 60),
    "temp_min": (-90, 60),
    "temp_max": (-90, 60),
    "wind_speed": (0, 115),
    "albedo": (0.01, 1),
}
PLANE = (
    "poa_global",
    "poa_direct",
    "poa_diffuse",
    "poa_sky_diffuse",
    "poa_ground_diffuse",
    "poa_effective",
    "horizon_loss",
)
SUMMED = ("ghi", "dhi", "dni", "ghi_extra", *PLANE)

_TIME = "datetime64[s]"
_LIGHT = Between(0, 5000)  # W/m²; beyond anything that passes quality control
_EXTRA = Between(0, 1420, gaps=False)
_SHARE = Between(0, 1 + 1e-9, gaps=False)
_FINITE = Between(-1e300, 1e300)
_DIFFUSE_IN_GLOBAL: dict[str, Rule] = {"diffuse at most global": lambda c: c["dhi"] > c["ghi"]}
_HOURLY_GHI: dict[str, Rule] = {
    **_DIFFUSE_IN_GLOBAL,
    "dark hours are zero": lambda c: (c["ghi_extra"] == 0) & (c["ghi"] != 0),
    "null exactly where missing": lambda c: (
        np.isnan(c["ghi"]) != (c["source"] == Source.MISSING.value)
    ),
}

LOADED = Contract(
    "load",
    {"time": _TIME, "seconds": "int32", "ghi": _FINITE, "flags": "uint16"},
    {
        "times unique and ordered": lambda c: _out_of_order(c["time"]),
        "steps up to a month": lambda c: (c["seconds"] < 1) | (c["seconds"] > 31 * 86400),
    },
)
SUN = Contract(
    "sun",
    {"time": _TIME, "day": "int64", "dni_extra": Between(1300, 1420, False), "ghi_extra": _EXTRA},
    {
        "hours without holes": _holes,
        "direction is a unit vector": lambda c: (
            ~(np.abs(c["east"] ** 2 + c["north"] ** 2 + c["up"] ** 2 - 1) < 1e-9)
        ),
        "sun is up in sunlit hours": lambda c: (c["ghi_extra"] > 0) & (c["up"] <= 0),
    },
)
CLEARNESS = Contract(
    "clearness",
    {"ghi_extra": _EXTRA, "cos_zenith": _SHARE, "kt": _FINITE},
    {"no clearness in the dark": lambda c: (c["ghi_extra"] == 0) & ~np.isnan(c["kt"])},
)
QUALITY = Contract(
    "quality",
    {
        "ghi": _LIGHT,
        "dhi": _LIGHT,
        "flags": "uint16",
        **{name: Between(*bounds, required=False) for name, bounds in WEATHER_RANGES.items()},
    },
    _DIFFUSE_IN_GLOBAL,
)
EXPANDED = Contract(
    "expand",
    {"ghi": _LIGHT, "dhi": _LIGHT, "covered": _SHARE, "source": "int8", "flags": "uint16"},
    _HOURLY_GHI,
)
TOTALS_SPREAD = Contract(
    "expand",
    {"given": _FINITE, "result": _FINITE},
    {"totals kept": lambda c: _differ(c["given"], c["result"])},
)
FILLED = Contract("fill", {"ghi": _LIGHT, "source": "int8"}, _HOURLY_GHI)
SPLIT = Contract(
    "split",
    {
        "dhi": _LIGHT,
        "dni": _LIGHT,
        "kt": Between(0, 1e300),
        "solar_zenith": Between(0, 180, False),
        "solar_azimuth": Between(0, 360, False),
    },
    {
        **_DIFFUSE_IN_GLOBAL,
        "DNI at most extraterrestrial": lambda c: c["dni"] > c["dni_extra"],
        "components close": lambda c: _differ(c["ghi"], c["dhi"] + c["dni"] * c["up"]),
    },
)
TRANSPOSED = Contract(
    "transpose",
    {"aoi": Between(0, 180, False)} | dict.fromkeys(PLANE, Between(0, 1e5)),
    _parts_add_up(""),
)
# Days, months and years in one frame, each in its own block; `level` is 0, 1 or 2.
AGGREGATED = Contract(
    "aggregate",
    {
        "start": _TIME,
        "kt": Between(0, 1e300),
        "coverage": _SHARE,
        **{f"{name}_wh_m2": Between(0, 1e8) for name in SUMMED},
    },
    {
        "periods unique and ordered": lambda c: (
            _out_of_order(c["start"]) & np.r_[False, np.diff(c["level"]) == 0]
        ),
        "diffuse at most global": lambda c: c["dhi_wh_m2"] > c["ghi_wh_m2"] + 1e-6,
        "totals kept": lambda c: _differ(c["poa_global_wh_m2"], c["sum_of_hours"]),
        **_parts_add_up("_wh_m2"),
    },
)
