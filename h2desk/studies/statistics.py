"""Statistics of the figures of many cases."""

from collections.abc import Iterable, Sequence

import numpy as np

SPREAD = ("Mean", "Minimum", "Median", "Maximum", "Standard deviation")


def defined(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def spread(values: Sequence[float]) -> list[float | None]:
    """The statistics named in `SPREAD`. The deviation is that of a sample, over n - 1."""
    if not values:
        return [None] * len(SPREAD)
    deviation = float(np.std(values, ddof=1)) if len(values) > 1 else None
    return [float(np.mean(values)), min(values), float(np.median(values)), max(values), deviation]


def percentiles(values: Sequence[float], levels: Sequence[float]) -> list[float | None]:
    """The values that these percentages lie below, interpolated as Excel's PERCENTILE.INC does."""
    return np.percentile(values, levels).tolist() if values else [None] * len(levels)


def cvar(values: Sequence[float], tail_percent: float, high_is_bad: bool) -> float | None:
    """The mean of the worst `tail_percent` of the values. One on the edge counts in part."""
    if not values:
        return None
    weights = np.clip(len(values) * tail_percent / 100 - np.arange(len(values)), 0, 1)
    return float(np.average(sorted(values, reverse=high_is_bad), weights=weights))
