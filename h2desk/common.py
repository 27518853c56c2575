"""Types and physical constants that every layer uses."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Progress = Callable[[float, str], None]
"""Called with the share of the work done (0 to 1) and a short text for the status bar."""

HAS_NUMBA = find_spec("numba") is not None
"""It is not made for a few processors, on which HiGHS does all the solving."""

HHV_KWH_PER_KG = 39.39
"""Higher heating value of hydrogen: 141.8 MJ/kg, the value of Zilch (2024), equation 3.29."""
LHV_MJ_PER_KG = 120.0
"""Lower heating value of hydrogen, as in Annex III of Directive (EU) 2018/2001."""
LHV_KWH_PER_KG = 33.33
"""The same over 3.6 MJ/kWh, to four digits."""


def no_progress(share: float, text: str) -> None:
    """The default progress listener: ignores the report."""
