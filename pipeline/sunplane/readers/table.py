"""A table whose header is known and whose columns are loaded on demand."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

SAMPLE_ROWS = 30


@dataclass(frozen=True)
class Cells:
    """Some columns of a table, by position. They hold text, or the types of a typed source."""

    columns: dict[int, pa.ChunkedArray]
    line: np.ndarray
    misfit: np.ndarray | None = None  # per row: -1 too few fields, 1 too many, else 0
    cut_short: bool = False  # the last row ends before it should

    def text_at(self, column: int, row: int) -> str:
        return str(as_text(self.columns[column].slice(row, 1))[0])[:60]


@dataclass(frozen=True)
class Table:
    """`load` takes the positions wanted, and those among them that should hold numbers."""

    names: Sequence[str]
    load: Callable[[Collection[int], Collection[int]], Cells]
    sample: Callable[[int], list[str]]  # the first cells of a column that are not blank
    subheads: Sequence[Sequence[str]] = ()  # rows between the names and the data
    header_line: int | None = None
    spaced: bool = False  # a blank cell would shift those after it

    def subheads_of(self, column: int) -> list[str]:
        return [row[column] for row in self.subheads if column < len(row) and row[column]]


def is_text(column: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Trimmed text, with blanks in place of nulls."""
    return pc.utf8_trim_whitespace(pc.fill_null(column.cast(pa.string()), ""))


def distinct(column: pa.ChunkedArray) -> tuple[list[Any], np.ndarray]:
    """The different texts in order of appearance, and each row's position among them."""
    values = pc.unique(column)
    return values.to_pylist(), pc.index_in(column, value_set=values).to_numpy()


def matches(column: pa.ChunkedArray, pattern: str) -> np.ndarray:
    found = pc.match_substring_regex(column, pattern, ignore_case=True)
    return np.asarray(found.to_numpy(zero_copy_only=False), dtype=bool)
