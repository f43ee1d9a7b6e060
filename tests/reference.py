"""Finds the reference data, which is not part of the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = Path(os.environ.get("SUNPLANE_REFERENCE_DATA", ROOT.parent / "shared"))

needs_reference = pytest.mark.skipif(
    not (REFERENCE / "measured").is_dir(),
    reason="reference data is absent; set SUNPLANE_REFERENCE_DATA",
)
