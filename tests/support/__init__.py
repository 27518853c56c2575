"""Builders and paths that tests share."""

from pathlib import Path

import pytest

_REFERENCE = Path(__file__).resolve().parents[3] / "shared"


def reference_file(*parts):
    """A third-party file that may not be redistributed. Skips the test where it is absent."""
    path = _REFERENCE.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"third-party reference data is not here: {'/'.join(parts)}")
    return path
