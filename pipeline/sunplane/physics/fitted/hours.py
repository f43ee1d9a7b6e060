"""The diffuse fraction of an hour, from its own light and that of the hours and days around it."""

from typing import NamedTuple

import numpy as np

from sunplane.physics import Floats, Ints, ratio
from sunplane.physics.fitted import coefficients
from sunplane.physics.fitted.measures import clear_kt, nearby_weather, ramp, site_trust
from sunplane.physics.fitted.network import Singles, evaluate, logistic
from sunplane.physics.sun import Sun

_DIM = 10.0  # W/m²; added to both sides of the index, since twilight and offsets swamp less
_HALF_HOUR = np.pi / 24


class HourInputs(NamedTuple):
    """For the sunlit hours that have a value."""

    rows: Ints
    inputs: list[Singles]
    trust: Floats


def hour_inputs(ghi: Floats, sun: Sun, solar_day: Ints, altitude: float) -> HourInputs:
    """The network's inputs. `index` is GHI over that of a clear sky."""
    rows = np.flatnonzero((sun.ghi_extra > 0) & ~np.isnan(ghi))
    light, extra, up, angle = (
        values.astype(np.float32)[rows] for values in (ghi, sun.ghi_extra, sun.up, sun.hour_angle)
    )
    clear = extra * clear_kt(up, altitude)
    index = np.minimum((light + _DIM / 2) / (clear + _DIM), 1.5)
    # A neighbour counts for less as its sun sinks, so that none appears or vanishes at a stroke.
    weight = np.minimum(clear / 60, 1)

    reach = 24
    laid_out = np.zeros((2, len(ghi) + 2 * reach), np.float32)
    laid_out[0, reach:][rows], laid_out[1, reach:][rows] = index, weight

    def neighbour(hours_later: int) -> tuple[Singles, Singles]:
        other, known = (values[reach + hours_later :].take(rows) for values in laid_out)
        return (other - index) * known, known

    (before, has_before), (after, has_after) = neighbour(-1), neighbour(1)
    earlier, later, yesterday, tomorrow = (neighbour(step)[0] for step in (-2, 2, -24, 24))
    has_both = has_before * has_after
    bend = np.abs(before + after) * has_both

    day_starts = np.searchsorted(solar_day, np.arange(solar_day[0], solar_day[-1] + 2))
    first_rows = np.searchsorted(rows, day_starts)
    counts = np.diff(first_rows)

    def day_sums(values: Singles) -> Floats:
        sums = np.zeros(len(counts))
        sums[counts > 0] = np.add.reduceat(values, first_rows[:-1][counts > 0])
        return sums

    def each_hour(daily: Floats) -> Singles:
        return np.repeat(daily.astype(np.float32), counts)

    day_clear = day_sums(clear)
    day_index = ratio(day_sums(index * clear), day_clear, 0.0)
    day_cover = ratio(day_sums(extra), np.add.reduceat(sun.ghi_extra, day_starts[:-1]), 0.0)
    jaggedness = day_sums(bend * clear) / (day_sums(has_both * clear) + _DIM)
    noon_height = ratio(day_sums(up * clear), day_clear, 0.0)
    daylight = np.add.reduceat(sun.half_width, day_starts[:-1]) / np.diff(day_starts) / _HALF_HOUR

    inputs: list[np.ndarray] = [
        index,
        np.maximum(index - 0.8, 0),
        up,
        1 / (1 + 10 * up),
        np.sin(angle),
        before,
        after,
        _softened(before),
        _softened(after),
        _softened(bend),
        earlier,
        later,
        _softened(yesterday),
        _softened(tomorrow),
        has_before,
        has_after,
        *map(each_hour, (day_index, _softened(jaggedness), day_cover, noon_height)),
        *map(each_hour, nearby_weather(day_index, day_cover)),
    ]
    kt = (light + 1) / (extra + 3 * _DIM)  # the offsets keep dawn and dusk within range
    trust = each_hour(site_trust(altitude, daylight) * ramp(day_cover, 0.05, 0.3))
    return HourInputs(rows, inputs, trust * ramp(kt, 0.95, 0.88) * ramp(kt, 0.005, 0.02))


def _softened(change: Singles | Floats) -> Singles:
    """The size of a change, on a scale that tells a steady sky from a nearly steady one."""
    size = np.abs(change).astype(np.float32, copy=False)
    return size / (size + 0.1)


def diffuse_fraction(hours: HourInputs) -> Singles:
    return 1 - logistic(evaluate(coefficients.shipped().networks["hourly"], hours.inputs)[0])
