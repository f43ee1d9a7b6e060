"""Stage: totals of days, months and years. A total over a missing sunlit hour is null."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sunplane import schemas
from sunplane.physics import Floats, ratio
from sunplane.stages.context import runs


class Totals(NamedTuple):
    """The periods that the record touches. `start` is the first day of each."""

    daily: pd.DataFrame
    monthly: pd.DataFrame
    yearly: pd.DataFrame


def _table(starts: np.ndarray, sums: dict[str, Floats]) -> pd.DataFrame:
    kept = sums["in_record"] > 0
    columns = {
        "start": starts.astype("datetime64[s]"),
        **{f"{name}_wh_m2": sums[name] for name in schemas.SUMMED},
        "kt": ratio(sums["ghi"], sums["ghi_extra"]),
        "coverage": np.minimum(ratio(sums["covered"], sums["ghi_extra"], 1.0), 1),
    }
    frame = pd.DataFrame({name: values[kept] for name, values in columns.items()}, copy=False)
    return schemas.AGGREGATED(frame)


def aggregate(plane: pd.DataFrame) -> Totals:
    sums = {name: plane[name].to_numpy() for name in schemas.SUMMED}
    sums["covered"] = plane["covered"].to_numpy() * sums["ghi_extra"]
    sums["in_record"] = plane["in_record"].to_numpy() * 1.0
    starts = plane["day"].to_numpy().view("datetime64[D]")
    hourly_poa, tables = sums["poa_global"], []
    for period in "DMY":
        starts = starts.astype(f"datetime64[{period}]", copy=False)
        first, _ = runs(starts[1:] != starts[:-1])
        starts = starts[first]
        sums = {name: np.add.reduceat(values, first) for name, values in sums.items()}
        tables.append(_table(starts, sums))

    first_hours = np.searchsorted(plane["day"], starts.astype("datetime64[D]").view("int64"))
    balance = {"given": np.add.reduceat(hourly_poa, first_hours), "result": sums["poa_global"]}
    schemas.TOTALS_SUMMED(pd.DataFrame({"year": starts.astype("datetime64[s]"), **balance}))
    return Totals(*tables)
