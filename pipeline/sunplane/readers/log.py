"""What is noticed while one file is read, and the errors that name it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sunplane import limits
from sunplane.errors import Finding, InputError


class NoDataError(InputError):
    """There is no table with GHI here. Another sheet or member of the same file may have one."""


@dataclass
class Log:
    """The findings and the layout of one file."""

    file: str
    findings: list[Finding] = field(default_factory=list)
    layout: list[str] = field(default_factory=list)

    def error(
        self, text: str, line: int | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        return kind(f"{self.file}, line {line}: {text}" if line else f"{self.file}: {text}")

    def too_large(self) -> InputError:
        return self.error(
            f"unpacked, it is larger than the limit of {limits.FILE_BYTES / 1024**3:g} GiB. "
            "Split it into several files and list them in path."
        )

    def add(
        self,
        kind: str,
        text: str,
        lines: Sequence[int] | np.ndarray = (),
        severity: Literal["warning", "note"] = "warning",
    ) -> None:
        self.findings.append(Finding(kind, f"{self._place(lines)}: {text}", severity, len(lines)))

    def tolerate(self, kind: str, what: str, lines: np.ndarray, total: int, fix: str) -> None:
        """Warn of a few faulty lines among `total`, and refuse many."""
        if is_many(len(lines), total):
            raise InputError(f"{self._place(lines)}: {what}. {fix}")
        self.add(kind, f"{what}; left out. {fix}", lines)

    def describe(self, trait: str) -> None:
        if trait not in self.layout:
            self.layout.append(trait)

    def _place(self, lines: Sequence[int] | np.ndarray) -> str:
        if not len(lines):
            return self.file
        place = f"{self.file}, line {lines[0]}"
        if len(lines) == 1:
            return place
        others = ", ".join(str(line) for line in lines[1:4])
        return f"{place} (also {others}{', ...' if len(lines) > 4 else ''})"


def is_many(count: int, total: int) -> bool:
    """Whether `count` faults among `total` rows mean a misread file and not a few slips."""
    return count == total or count > max(3, 0.05 * total)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 40) -> str:
    shown = [repr(name[:60]) for name in names if name]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")
