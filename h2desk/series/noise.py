"""Seeded noise that changes gradually, as weather and markets do."""

import numpy as np

from h2desk.common import Floats

_KNOTS_PER_MEMORY = 6
_KERNEL = np.exp(-np.arange(8 * _KNOTS_PER_MEMORY) / _KNOTS_PER_MEMORY)


def gradual_noise(hours: Floats, memory_hours: float, seed: int, stream: int) -> Floats:
    """Standard normal noise at `hours` (from 0) whose correlation fades over `memory_hours`.

    Each `stream` of a seed is independent. A longer span only adds values at the end.
    """
    position = hours * (_KNOTS_PER_MEMORY / memory_hours)
    knots = int(position[-1]) + 2
    draws = np.random.default_rng([seed, stream]).standard_normal(knots + len(_KERNEL) - 1)
    at_knots = np.convolve(draws, _KERNEL / np.linalg.norm(_KERNEL), mode="valid")
    return np.interp(position, np.arange(knots), at_knots)
