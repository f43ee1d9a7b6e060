"""The models: numpy in, numpy out. Angles are radians unless a name or docstring says degrees."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunplane.clocks import DAY as DAY
from sunplane.clocks import HOUR as HOUR

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def ratio(top: Floats, bottom: Floats, otherwise: float = np.nan) -> Floats:
    """top / bottom, or `otherwise` where bottom is not positive."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=bottom > 0)


def group_sums(group: Ints, values: Floats | Bools, size: int = 0) -> Floats:
    """The sum of `values` for each group number. A NaN makes its group's sum NaN."""
    return np.bincount(group, weights=values, minlength=size).astype(np.float64, copy=False)
