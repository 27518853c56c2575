"""The best capacities: the dispatch blocks with sizes as variables and states relaxed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats, Progress
from h2desk.contracts.prices import Prices
from h2desk.dispatch import highs
from h2desk.dispatch.cutting import solve_by_cuts
from h2desk.dispatch.frame import Sizes
from h2desk.dispatch.problem import Problem
from h2desk.dispatch.relaxation import Relaxation
from h2desk.dispatch.template import Template
from h2desk.dispatch.tiling import Tiling


@dataclass(frozen=True)
class Sized:
    shares: dict[str, float]
    """By asset path, the chosen share of its stated capacity."""
    operating_eur: float
    """The relaxed operation, at the prices it is valued at."""


def best_sizes(
    problem: Problem,
    sizes: Sizes,
    cost_eur: Mapping[str, float],
    prices: Prices,
    valued_at: Prices,
    progress: Progress,
) -> Sized | None:
    """Maximise operating profit at `prices`, less Σ cost x share. None if nothing is feasible."""
    template = Template(problem, sizes)

    def relaxation(at: Prices) -> Relaxation:
        return Relaxation.of(Tiling(template, replace(template.window, prices=at)).program())

    operation = relaxation(prices).core
    profit = operation.profit.copy()
    profit[: len(sizes)] -= [cost_eur[path] for path in sizes]  # the sizes are the first columns
    program = replace(operation, profit=profit)
    x: Floats | None = None
    if problem.project.dispatch.method == "exact":
        x = solution.x if (solution := highs.solve(program)) else None
    elif (program.lower <= program.upper).all():
        x = solve_by_cuts(program, len(sizes), problem.calendar.years.edges, progress)
    if x is None:
        return None
    valued = operation if valued_at is prices else relaxation(valued_at).core
    shares = np.clip(x[: len(sizes)], *np.array(list(sizes.values())).T)
    return Sized(dict(zip(sizes, shares.tolist(), strict=True)), valued.objective(x))
