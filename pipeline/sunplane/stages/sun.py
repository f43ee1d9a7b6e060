"""Stage: the hours of the result, and the sun in each."""

from dataclasses import fields

import numpy as np
import pandas as pd

from sunplane import schemas
from sunplane.physics import DAY, HOUR, Floats, Ints, group_sums
from sunplane.physics.sun import Sun, sun_over
from sunplane.stages.context import Settings, seconds_of


def _own_hours(start: Ints, seconds: Ints) -> Ints:
    """The record's own hours, with hours laid evenly across its holes."""
    known = np.r_[start, start[-1] + seconds[-1]]
    spacing = np.diff(known)
    if (spacing == HOUR).all():
        return start
    position = np.r_[0, np.cumsum(np.maximum((spacing + HOUR // 2) // HOUR, 1))]
    return np.round(np.interp(np.arange(position[-1]), position, known)).astype(np.int64)


def _to_whole_years(starts: Ints, offset: int) -> Ints:
    """The hours carried on to both ends of the local year, which coverage is measured against."""
    middles = starts[[0, -1]] + HOUR // 2 + offset
    years = middles.view("datetime64[s]").astype("datetime64[Y]") + np.array([0, 1])
    begin, end = years.astype("datetime64[s]").view("int64")
    before = np.arange(-((middles[0] - begin) // HOUR), 0)
    after = np.arange(1, (end - 1 - middles[1]) // HOUR + 1)
    return np.r_[starts[0] + before * HOUR, starts, starts[-1] + after * HOUR]


def sun_hours(record: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """`time`, the local `day` since 1970, `in_record`, and the fields of `Sun`."""
    start, seconds = seconds_of(record), record["seconds"].to_numpy()
    offset = settings.offset_seconds
    if settings.scale == "hourly":
        own = _own_hours(start, seconds)
    else:
        own = np.arange(start[0] - (start[0] + offset) % HOUR, start[-1] + seconds[-1], HOUR)
    time = _to_whole_years(own, offset)
    sun = sun_over(time, HOUR, settings.latitude, settings.longitude, settings.orbit)
    columns = {
        "time": time.view("datetime64[s]"),
        "day": (time + (HOUR // 2 + offset)) // DAY,
        "in_record": (time >= own[0]) & (time <= own[-1]),
    }
    return schemas.SUN(pd.DataFrame(columns | vars(sun), copy=False))


def sun_of(hours: pd.DataFrame) -> Sun:
    return Sun(*(hours[part.name].to_numpy() for part in fields(Sun)))


class Cover:
    """Which hours each row covers, in a record with steps of an hour or more."""

    def __init__(self, record: pd.DataFrame, hours: pd.DataFrame) -> None:
        time, start = seconds_of(hours), seconds_of(record)
        self.size = len(time)
        first = np.arange(len(start)) + np.searchsorted(time, start[0])
        unbroken = slice(first[0], first[-1] + 1)
        is_unbroken = np.array_equal(time[unbroken], start)
        if not is_unbroken:
            first = np.searchsorted(time, start)
        room = np.diff(first, append=self.size)
        self.count = np.minimum(record["seconds"].to_numpy() // HOUR, room)
        self.one_each = bool((self.count == 1).all())
        self.row = np.arange(len(start))
        self.hour: Ints | slice = unbroken if is_unbroken else first
        if not self.one_each:
            self.row = np.repeat(self.row, self.count)
            skipped = first - (np.cumsum(self.count) - self.count)
            self.hour = np.arange(len(self.row)) + skipped[self.row]

    def sums(self, hourly: Floats) -> Floats:
        """For each row, the sum over its hours."""
        picked = hourly[self.hour]
        return picked if self.one_each else group_sums(self.row, picked)

    def spread(self, values: np.ndarray, elsewhere: float = np.nan) -> np.ndarray:
        """For each hour, the value of its row."""
        result = np.full(self.size, elsewhere, values.dtype)
        result[self.hour] = values if self.one_each else values[self.row]
        return result
