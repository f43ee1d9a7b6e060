"""One station's work as it is sent to a worker, and what comes back."""

import hashlib
import os
import time
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Self

from sunplane import limits
from sunplane.config import Config, Gaps, Method, Station
from sunplane.config.models import CLEAR_SKY, Section
from sunplane.errors import Finding, InputError
from sunplane.files import Signature, files_at, located, reason
from sunplane.version import __version__

TABLES = ("hourly", "daily", "monthly", "yearly")

_SETTLED_NS = 2 * 10**9  # a file this fresh could change again within one tick of its clock


@dataclass
class StationResult:
    """What became of a station; also its entry in run.json.

    `status` is "done", "skipped" (its tables were up to date) or "failed". `seconds` and all
    figures are those of the run that computed it. `state` is private to the rerun logic.
    """

    id: str
    status: Literal["done", "skipped", "failed"]
    seconds: float = 0.0
    period: dict[str, str] | None = None
    coverage: float | None = None
    newest_data: str | None = None
    findings: list[Finding] = field(default_factory=list)
    error: str | None = None
    arrays: list[dict[str, Any]] = field(default_factory=list)
    state: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "warning"]

    def _to_json(self) -> dict[str, Any]:
        return vars(self) | {"findings": [asdict(finding) for finding in self.findings]}

    @classmethod
    def _from_json(cls, entry: dict[str, Any]) -> Self:
        result = cls(**entry)
        result.findings = [Finding(**found) for found in entry["findings"]]
        return result


def failure(station: str, message: str) -> StationResult:
    return StationResult(station, "failed", error=f"{station}: {message}")


def _stated(value: Any) -> Any:
    if isinstance(value, Section):
        defaults = type(value).model_fields
        return sorted((key, _stated(item)) for key, item in value if item != defaults[key].default)
    return [_stated(item) for item in value] if isinstance(value, tuple) else value


@dataclass(frozen=True)
class Job:
    """With no `staging` folder, the station is checked and nothing is written."""

    station: Station
    folder: str
    method: Method
    gaps: Gaps
    staging: str | None = None
    version: str = __version__

    @classmethod
    def of(cls, station: Station, config: Config, staging: str | None = None) -> Self:
        return cls(station, str(config.folder), config.method, config.gaps, staging)

    def fingerprint(self) -> str:
        """Changes with every setting. Defaults are left out, so that new keys change nothing."""
        settings = _stated((self.station, self.method, self.gaps))
        return hashlib.sha256(repr(settings).encode()).hexdigest()

    def data_files(self) -> list[str]:
        """The files that `path` names, each once."""
        if self.station.format == CLEAR_SKY:
            return []
        return list(dict.fromkeys(n for path in self.station.path for n in self._matching(path)))

    def horizon_file(self) -> str | None:
        horizon = self.station.horizon
        return self._matching(horizon)[0] if isinstance(horizon, str) else None

    def input_files(self) -> list[str]:
        horizon = self.horizon_file()
        return self.data_files() + ([horizon] if horizon else [])

    def _matching(self, pattern: str) -> list[str]:
        try:
            found = files_at(pattern).matching(pattern, self.folder)
        except (OSError, ValueError) as error:
            raise InputError(f"{pattern}: cannot be searched: {error}.") from None
        if found:
            return found
        if os.path.isdir(located(pattern, self.folder)):
            raise InputError(f"{pattern} is a folder. Name its files, as in {pattern}/*.csv.")
        where = "" if os.path.isabs(pattern) or "://" in pattern else f" in {self.folder}"
        raise InputError(f"{pattern}: no such file{where}. Correct the path.")

    def read(self, name: str) -> tuple[bytes, dict[str, Any]]:
        """A file's content, and the record by which a later run tells whether it has changed."""
        location = located(name, self.folder)
        try:
            files = files_at(location)
            signature = files.signature(location)
            if signature[0] > limits.FILE_BYTES:
                raise InputError(
                    f"{name}: larger than the limit of {limits.FILE_BYTES >> 30} GB. "
                    "Split it, and name the parts with a glob."
                )
            data = files.read(location)
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {reason(error)}.") from None
        return data, {"sha256": hashlib.sha256(data).hexdigest(), "signature": settled(signature)}


def settled(signature: Signature) -> Signature | None:
    """The signature, if a further change to the file is sure to alter it."""
    is_local = isinstance(signature[-1], int)
    return None if is_local and time.time_ns() - signature[-1] < _SETTLED_NS else signature
