"""The config: its keys and defaults, and how a YAML file and a station list are read."""

from sunplane.config.loading import Config, load_config
from sunplane.config.models import Array, Gaps, Method, Models, Site, Station, validated

__all__ = [
    "Array",
    "Config",
    "Gaps",
    "Method",
    "Models",
    "Site",
    "Station",
    "load_config",
    "validated",
]
