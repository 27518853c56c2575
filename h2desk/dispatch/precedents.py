"""Finds the earlier year whose simplex basis is worth starting from."""

from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats
from h2desk.components.problem import Problem
from h2desk.dispatch.planning import Hints
from h2desk.solvers.basis import Basis

HINT = "programs.precedents"
DAYS_BEFORE_LEAP = 59
LEAST_CORRELATION = 0.9
"""From the basis of other prices and weather, the optimum is further off than from none."""


@dataclass(frozen=True, eq=False)
class _Precedent:
    pattern: Floats
    basis: Basis
    """Of its first window."""


def recall(hints: Hints, problem: Problem, stop: int) -> Basis | None:
    """A basis for the window from the first step up to `stop`."""
    if (found := _alike(hints, problem)) is None:
        return None
    day = 1440 // problem.calendar.step_minutes
    if abs(stop - found.basis.stop) == day:  # one has a leap day, so they go on alike from the end
        return replace(found.basis, stop=min(DAYS_BEFORE_LEAP * day, found.basis.stop))
    return found.basis


def remember(hints: Hints, problem: Problem, basis: Basis) -> None:
    found = _alike(hints, problem)
    others = [precedent for precedent in hints.get(HINT, ()) if precedent is not found]
    hints[HINT] = [*others, _Precedent(_pattern(problem), basis)]


def _alike(hints: Hints, problem: Problem) -> _Precedent | None:
    pattern = _pattern(problem)
    for precedent in hints.get(HINT, ()):
        comparable = len(precedent.pattern) == len(pattern)
        if comparable and np.mean((precedent.pattern - pattern) ** 2) < 2 * (1 - LEAST_CORRELATION):
            return precedent
    return None


def _pattern(problem: Problem) -> Floats:
    """The spot prices before a leap day, whatever their level."""
    spot = problem.prices["spot"][: DAYS_BEFORE_LEAP * 1440 // problem.calendar.step_minutes]
    return (spot - spot.mean()) / max(float(spot.std()), 1e-6)
