"""Types and physical constants that every layer uses."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Progress = Callable[[float, str], None]
"""Called with the share of the work done (0 to 1) and a short text for the status bar."""

HHV_KWH_PER_KG = 39.39
LHV_KWH_PER_KG = 33.33
LHV_MJ_PER_KG = 120.0


def no_progress(share: float, text: str) -> None:
    """The default progress listener: ignores the report."""
