"""From global horizontal irradiance to irradiation on a solar array.

The names in `__all__` are the public API. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sunplane.version import __version__

if TYPE_CHECKING:
    from sunplane.api import Tables, compute, run
    from sunplane.batch.job import StationResult
    from sunplane.batch.runner import RunResult
    from sunplane.config import Array, Models, Site
    from sunplane.errors import (
        ConfigError,
        Finding,
        InputError,
        OutputError,
        StageError,
        SunplaneError,
        SunplaneWarning,
    )
    from sunplane.exports.frames import pvlib_poa, pvlib_weather
    from sunplane.interannual import LongTerm, long_term
    from sunplane.stored import read_table

__all__ = [
    "Array",
    "ConfigError",
    "Finding",
    "InputError",
    "LongTerm",
    "Models",
    "OutputError",
    "RunResult",
    "Site",
    "StageError",
    "StationResult",
    "SunplaneError",
    "SunplaneWarning",
    "Tables",
    "__version__",
    "compute",
    "long_term",
    "pvlib_poa",
    "pvlib_weather",
    "read_table",
    "run",
]

# Searched in this order, the lightest first, so that `sunplane --help` imports none of them.
_HOMES = ("errors", "config", "batch.runner", "api", "stored", "interannual", "exports.frames")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"sunplane.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'sunplane' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
