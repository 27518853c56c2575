"""The best capacities: the dispatch blocks with sizes as variables and states relaxed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats, Progress
from h2desk.components.frame import PlantWindow
from h2desk.components.problem import Problem
from h2desk.contracts.prices import Prices
from h2desk.dispatch.model import PlantTemplate
from h2desk.solvers import highs
from h2desk.solvers.cutting import solve_by_cuts
from h2desk.solvers.frame import Sizes
from h2desk.solvers.relaxation import Relaxation
from h2desk.solvers.tiling import Tiling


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
    template = PlantTemplate(problem, sizes)

    def relaxation(at: Prices) -> Relaxation:
        window = PlantWindow(0, len(problem.calendar), at, problem.plant.new_curve)
        return Relaxation.of(Tiling(template, window).program())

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
