"""Listing the gaps of a series, filling them by a chosen rule, and joining two series."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

import numpy as np

from h2desk.common import Floats
from h2desk.errors import InputError
from h2desk.project.series import Series

GapRule = Literal["interpolate", "previous", "day_before", "week_before", "zero", "keep"]

GAP_RULES: dict[GapRule, str] = {
    "interpolate": "Draw a straight line across",
    "previous": "Repeat the last value",
    "day_before": "Copy the day before",
    "week_before": "Copy the week before",
    "zero": "Fill with zero",
    "keep": "Leave the gaps",
}


@dataclass(frozen=True)
class Gap:
    start_utc: datetime
    steps: int


def find_gaps(values: Floats, start_utc: datetime, step_minutes: int) -> list[Gap]:
    """Each run of missing values."""
    edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).tolist()
    return [
        Gap(start_utc + timedelta(minutes=first * step_minutes), end - first)
        for first, end in zip(edges[::2], edges[1::2], strict=True)
    ]


def describe_gaps(gaps: list[Gap], shown: int = 3) -> str:
    """The gaps in a sentence, without its full stop."""
    total = sum(gap.steps for gap in gaps)
    places = [f"{gap.steps:,} from {gap.start_utc:%Y-%m-%d %H:%M} UTC" for gap in gaps[:shown]]
    more = f" and {len(gaps) - shown:,} more gaps" if len(gaps) > shown else ""
    count = "1 value is" if total == 1 else f"{total:,} values are"
    return f"{count} missing: {', '.join(places)}{more}"


def fill_gaps(series: Series, rule: GapRule) -> Series:
    """The series with its gaps filled, and its source saying so."""
    values, missing = series.values.copy(), np.isnan(series.values)
    if rule == "keep" or not missing.any():
        return series
    if rule == "zero":
        values[missing] = 0
    elif rule == "interpolate":
        known = np.flatnonzero(~missing)
        values[missing] = np.interp(np.flatnonzero(missing), known, values[known])
    else:
        per_day = 1440 // series.step_minutes
        back = {"previous": 1, "day_before": per_day, "week_before": 7 * per_day}[rule]
        for step in np.flatnonzero(missing):
            if step < back:
                raise InputError(
                    "A gap lies too near the start to be filled from earlier values. "
                    "Pick another rule."
                )
            values[step] = values[step - back]
    filled = f"{missing.sum():,} filled: {GAP_RULES[rule].lower()}"
    return replace(series, values=values, source=f"{series.source}; {filled}")


def join(old: Series, new: Series) -> Series:
    """One series over both periods, on the finer step. Where both have a value, `new` wins."""
    if old.kind != new.kind:
        raise InputError("Only series of the same kind can be joined.")
    step = min(old.step_minutes, new.step_minutes)
    start, end = min(old.start_utc, new.start_utc), max(old.end_utc, new.end_utc)
    values = np.full((end - start) // timedelta(minutes=step), np.nan)
    for part in (old, new):
        fine = np.repeat(part.values, part.step_minutes // step)
        first = (part.start_utc - start) // timedelta(minutes=step)
        np.copyto(values[first : first + len(fine)], fine, where=~np.isnan(fine))
    source, licence = (
        "; ".join(dict.fromkeys(filter(None, texts)))
        for texts in ((old.source, new.source), (old.licence, new.licence))
    )
    return Series(old.kind, start, step, values, source, licence, old.synthetic or new.synthetic)
