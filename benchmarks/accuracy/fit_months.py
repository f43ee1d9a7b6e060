"""Fits the distribution of a month's days."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.accuracy import descent
from benchmarks.accuracy.spoiling import station_shares
from benchmarks.accuracy.stations import LEAST_DAYS_IN_MONTH, Station
from sunplane.physics.fitted.days import clear_days
from sunplane.physics.fitted.months import HIGHEST_INDEX, month_inputs
from sunplane.physics.fitted.network import Singles, logistic
from sunplane.physics.profiles import by_day

PLAN = descent.Plan(widths=(8, 1), steps=3000, decay=0.01, rate=0.02)
BATCH = 512


@cache
def _cases(station: Station) -> tuple[Singles, Singles]:
    """For each day of the nearly whole months: the inputs, and its clear-sky index."""
    clear = clear_days(station.sun(), station.altitude)
    days = pd.DataFrame(
        {
            "month": station.dates.astype("datetime64[M]").view("int64"),
            "ghi": by_day(station.hours["ghi"].to_numpy()).sum(axis=1),
            "clear": clear.daily,
            "height": clear.sun_height * clear.daily,
            "count": 1,
        }
    ).dropna()
    index, sums = days["ghi"] / days["clear"], days.groupby("month").transform("sum")
    probability = (index.groupby(days["month"]).rank() - 0.5) / sums["count"]
    given = (sums["ghi"] / sums["clear"], sums["height"] / sums["clear"], probability)
    inputs = np.array(month_inputs(*(values.to_numpy() for values in given))).T
    whole = sums["count"].to_numpy() >= LEAST_DAYS_IN_MONTH
    return inputs[whole], index.to_numpy(np.float32)[whole]


def fit_months(stations: Sequence[Station], seed: int) -> list[Singles]:
    stations = [station for station in stations if len(_cases(station)[1])]
    each = [_cases(station) for station in stations]
    inputs, index = map(np.concatenate, zip(*each, strict=True))
    counts = np.array([len(one) for _, one in each])
    starts, shares = np.cumsum(counts) - counts, station_shares(stations)

    def draw(random: np.random.Generator) -> descent.Batch:
        station = np.repeat(np.arange(len(counts)), random.multinomial(BATCH, shares))
        rows = starts[station] + random.integers(counts[station])

        def slope(outputs: Singles) -> np.ndarray:
            share = logistic(outputs)
            return (HIGHEST_INDEX * share - index[rows, None]) * share * (1 - share)

        return inputs[rows], slope

    return descent.fit(draw, PLAN, seed)
