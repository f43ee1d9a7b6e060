"""One pandera schema for each stage's result: types, ranges, order and physics."""

from collections.abc import Callable, Mapping
from enum import IntEnum, IntFlag, auto
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaError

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


class Contract:
    """A stage's schema. Calling it returns the frame, or raises a StageError with the bad rows.

    The rules run on numpy arrays and give pandera one verdict each, which is ten times as fast
    as checks on columns. Comparisons with NaN are false, so a gap breaks no range.
    """

    def __init__(
        self,
        stage: str,
        types: Mapping[str, str],
        rules: Mapping[str, Rule],
        optional: tuple[str, ...] = (),
    ) -> None:
        self.stage, self.rules = stage, rules
        columns = {name: pa.Column(dtype, nullable=True) for name, dtype in types.items()}
        columns |= {name: pa.Column("float64", nullable=True, required=False) for name in optional}
        checks = [
            pa.Check(lambda frame, rule=rule: not rule(_Arrays(frame)).any(), name=name)
            for name, rule in rules.items()
        ]
        self.schema = pa.DataFrameSchema(columns, checks=checks, name=stage)

    def __call__(self, frame: pd.DataFrame) -> pd.DataFrame:
        try:
            self.schema.validate(frame, inplace=True)
        except SchemaError as error:
            raise StageError(self._explain(frame, error)) from None
        return frame

    def _explain(self, frame: pd.DataFrame, error: SchemaError) -> str:
        name = getattr(error.check, "name", "")
        if name not in self.rules or not set(frame).issuperset(
            key for key, column in self.schema.columns.items() if column.required
        ):
            return f"stage {self.stage}: {str(error).splitlines()[0]}"
        used = _Arrays(frame)
        bad = np.flatnonzero(self.rules[name](used))
        shown = list(dict.fromkeys([frame.columns[0], *used]))
        return (
            f"stage {self.stage}: {len(bad)} rows break the rule '{name}'. This is a fault in "
            "sunplane; please report it. The first:\n"
            + frame.iloc[bad[:3]][shown].to_string(index=False)
        )


def _floats(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "float64")


def _within(low: float, high: float, *names: str, gaps: bool = True) -> dict[str, Rule]:
    def rule(name: str) -> Rule:
        if gaps:
            return lambda c: (c[name] < low) | (c[name] > high)
        return lambda c: ~((c[name] >= low) & (c[name] <= high))

    return {f"{name} within {low:g} to {high:g}": rule(name) for name in names}


def _differ(a: Any, b: Any) -> Bools:
    return (np.abs(a - b) > 1e-6 + 1e-9 * np.abs(a)) | (np.isnan(a) != np.isnan(b))


def _ordered(name: str) -> dict[str, Rule]:
    return {f"{name} unique and ordered": lambda c: np.r_[False, ~(c[name][1:] > c[name][:-1])]}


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


WEATHER = ("temp_air", "temp_min", "temp_max", "wind_speed", "albedo")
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

_TIME = {"time": "datetime64[s]"}
_MOST = 5000.0  # W/m²; beyond anything that passes quality control
_LARGEST = float(np.finfo(np.float64).max)
_DIFFUSE_IN_GLOBAL: dict[str, Rule] = {"diffuse at most global": lambda c: c["dhi"] > c["ghi"]}
_HOURLY_GHI: dict[str, Rule] = {
    **_within(0, _MOST, "ghi", "dhi"),
    **_DIFFUSE_IN_GLOBAL,
    "dark hours are zero": lambda c: (c["ghi_extra"] == 0) & (c["ghi"] != 0),
    "null exactly where missing": lambda c: np.isnan(c["ghi"]) != (c["source"] == Source.MISSING),
}

LOADED = Contract(
    "load",
    {**_TIME, "seconds": "int32", "ghi": "float64", "flags": "uint16"},
    {
        **_ordered("time"),
        **_within(1, 31 * 86400, "seconds"),
        **_within(-_LARGEST, _LARGEST, "ghi"),
    },
    optional=("dhi", "dni", *WEATHER),
)
SUN = Contract(
    "sun",
    {**_TIME, "day": "int64", **_floats("east", "north", "up", "dni_extra", "ghi_extra")},
    {
        "hours without holes": _holes,
        **_within(1300, 1420, "dni_extra", gaps=False),
        **_within(0, 1420, "ghi_extra", gaps=False),
        "direction is a unit vector": lambda c: (
            ~(np.abs(c["east"] ** 2 + c["north"] ** 2 + c["up"] ** 2 - 1) < 1e-9)
        ),
        "sun is up in sunlit hours": lambda c: (c["ghi_extra"] > 0) & (c["up"] <= 0),
    },
)
CLEARNESS = Contract(
    "clearness",
    _floats("ghi_extra", "cos_zenith", "kt"),
    {
        **_within(0, 1420, "ghi_extra", gaps=False),
        **_within(0, 1 + 1e-9, "cos_zenith", gaps=False),
        "no clearness in the dark": lambda c: (c["ghi_extra"] == 0) & ~np.isnan(c["kt"]),
    },
)
QUALITY = Contract(
    "quality",
    {**_floats("ghi", "dhi"), "flags": "uint16"},
    {**_within(0, _MOST, "ghi", "dhi"), **_DIFFUSE_IN_GLOBAL},
    optional=WEATHER,
)
EXPANDED = Contract(
    "expand",
    {**_floats("ghi", "dhi", "covered"), "source": "int8", "flags": "uint16", "in_record": "bool"},
    {**_HOURLY_GHI, **_within(0, 1, "covered", gaps=False)},
)
TOTALS_SPREAD = Contract(
    "expand",
    _floats("given", "result"),
    {"totals kept": lambda c: _differ(c["given"], c["result"])},
)
FILLED = Contract("fill", {**_floats("ghi"), "source": "int8"}, _HOURLY_GHI)
SPLIT = Contract(
    "split",
    _floats("dhi", "dni", "kt", "solar_zenith", "solar_azimuth"),
    {
        **_within(0, _MOST, "dhi", "dni"),
        **_DIFFUSE_IN_GLOBAL,
        "DNI at most extraterrestrial": lambda c: c["dni"] > c["dni_extra"],
        "components close": lambda c: _differ(c["ghi"], c["dhi"] + c["dni"] * c["up"]),
    },
)
TRANSPOSED = Contract(
    "transpose",
    _floats("aoi", *PLANE),
    {**_within(0, 180, "aoi", gaps=False), **_within(0, 1e5, *PLANE), **_parts_add_up("")},
)
AGGREGATED = Contract(
    "aggregate",
    _floats(*(f"{name}_wh_m2" for name in SUMMED), "kt", "coverage"),
    {
        **_ordered("start"),
        **_within(0, 1, "coverage", gaps=False),
        **_within(0, 1e8, "ghi_wh_m2", "poa_global_wh_m2"),
        "diffuse at most global": lambda c: c["dhi_wh_m2"] > c["ghi_wh_m2"] + 1e-6,
        **_parts_add_up("_wh_m2"),
    },
)
TOTALS_SUMMED = Contract("aggregate", _floats("given", "result"), TOTALS_SPREAD.rules)
