"""What every stage is told about its station, and where it leaves its findings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from sunplane.config import Array, Gaps, Method
from sunplane.errors import Finding
from sunplane.physics import Bools, Ints
from sunplane.physics.horizon import Points
from sunplane.physics.orbit import ORBITS, OrbitModel

Scale = Literal["fine", "hourly", "daily", "monthly"]  # hourly takes in steps up to 12 hours


@dataclass(frozen=True)
class Settings:
    """The config merged with what the files state. It is stored with the tables."""

    id: str
    latitude: float
    longitude: float
    altitude: float
    utc_offset: float
    horizon: Points | None
    files: tuple[str, ...]
    format: str
    timezone: str | None  # None for dates, and for stamps that carry their offset
    label: str | None
    unit: str
    step: str
    scale: Scale
    typical_year: bool
    sun_check: bool
    ghi_only: bool
    clock_shifts: tuple[Mapping[str, Any], ...]
    arrays: tuple[Array, ...]
    method: Method
    gaps: Gaps

    @property
    def offset_seconds(self) -> int:
        return round(self.utc_offset * 3600)

    @property
    def orbit(self) -> OrbitModel:
        return ORBITS[self.method.orbit]

    @property
    def has_time_of_day(self) -> bool:
        return self.scale in ("fine", "hourly")

    def place(self, record: pd.DataFrame, row: int) -> str:
        """The file and line that a row of the record came from."""
        return f"{self.files[record['file'].iat[row]]}, line {record['line'].iat[row]}"

    def name_of_files(self) -> str:
        more = len(self.files) - 1
        return self.files[0] + (f" and {more} more" if more else "")


@dataclass
class Log:
    """Collects a station's findings."""

    findings: list[Finding] = field(default_factory=list)

    def warn(self, kind: str, message: str, count: int = 0) -> None:
        self.findings.append(Finding(kind, message, "warning", int(count)))

    def note(self, kind: str, message: str, count: int = 0) -> None:
        self.findings.append(Finding(kind, message, "note", int(count)))


def seconds_of(frame: pd.DataFrame) -> Ints:
    """The `time` column as seconds since 1970."""
    return frame["time"].to_numpy().view("int64")


def stamp_text(seconds: Any) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ")


def date_text(seconds: Any) -> str:
    return stamp_text(seconds)[:10]


def with_columns(frame: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """As `DataFrame.assign`, but without copying any column, in pandas 2 as in pandas 3."""
    kept = {name: values.to_numpy() for name, values in frame.items()}
    return pd.DataFrame(kept | columns, copy=False)


def runs(changes: Bools) -> tuple[Ints, Ints]:
    """The first and last position of each run, given where neighbours belong to different runs."""
    breaks = np.flatnonzero(changes)
    return np.r_[0, breaks + 1], np.r_[breaks, len(changes)]


def spans_to_mask(first: Ints, last: Ints, size: int) -> Bools:
    """True from each `first` to its `last`, both included. The spans must not overlap."""
    edges = np.zeros(size + 1, np.int8)
    edges[first] += 1
    edges[last + 1] -= 1
    return edges[:-1].cumsum(dtype=np.int8) > 0
