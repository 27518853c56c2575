"""Solves a linear program whose first few columns are capacities, by Benders' cutting planes.

With the capacities held, the years fall apart and each re-solves quickly from its last basis.
Their row prices bound the profit at any other capacities, and the bounds pick the next trial.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from h2desk.common import Floats, Ints, Progress
from h2desk.solvers import highs
from h2desk.solvers.program import Program

GAP = 1e-9
MOST_TRIALS = 150


class _Stalled(Exception):
    """The cuts do not close in, so the program has to be solved whole."""


@dataclass(frozen=True)
class _Cut:
    """profit of `part` ≤ constant + slopes x; with no part, feasibility needs that to be ≥ 0."""

    part: int | None
    constant: float
    slopes: Floats


class _Part:
    """The operation of one or more years."""

    def __init__(self, program: Program, columns: Ints, count: int) -> None:
        rows = np.zeros(len(program.row_lower), dtype=bool)
        rows[program.rows[program.entries(columns)[0]]] = True
        self.columns, self.count = columns, count
        nothing = np.zeros(len(program.profit))
        with_sizes = np.append(np.arange(count), columns)
        self.program = program.part(with_sizes, nothing, np.zeros(len(rows)), rows)[0]
        self.program.profit[:count] = 0.0
        self.solver = highs.load(self.program, **highs.SIMPLEX)
        self.x = np.zeros(len(columns))

    def cut(self, number: int, sizes: Floats) -> _Cut:
        self.solver.changeColsBounds(
            self.count, np.arange(self.count, dtype=np.int32), sizes, sizes
        )
        if solution := highs.run(self.solver):
            self.x = solution.x[self.count :]
            slopes = np.array(self.solver.getSolution().col_dual[: self.count])
            return _Cut(number, solution.bound - slopes @ sizes, slopes)
        unpaid = replace(self.program, profit=np.zeros(len(self.program.profit)))
        ray = np.array(self.solver.getDualRay()[2])
        for duals in (ray, -ray):
            points = [sizes, *(sizes + np.eye(self.count))]
            here, *moved = (unpaid.fixed(point).dual_bound(duals) for point in points)
            slopes = np.array(moved) - here
            if here < 0:
                scale = max(np.abs(slopes).max(), -here)
                return _Cut(None, (here - slopes @ sizes) / scale, slopes / scale)
        raise _Stalled


def solve_by_cuts(
    program: Program, count: int, year_edges: Ints, progress: Progress
) -> Floats | None:
    """The optimal columns, the first `count` being the capacities. None if infeasible."""
    groups = _independent_columns(program, count, year_edges)
    sizes_only = np.ones(len(program.row_lower), dtype=bool)
    sizes_only[program.rows[program.starts[count] :]] = False
    parts = [_Part(program, columns, count) for columns in groups]
    try:
        start, radius = program.upper[:count], 0.25
        if len(parts) > 1:  # one year standing for all gives a cheap first guess
            guess = _Master(program, count, sizes_only, parts[:1], len(parts)).run(
                start, radius, 1e-4
            )
            start, radius = (start, radius) if guess is None else (guess[:count], 0.04)
        return _Master(program, count, sizes_only, parts, 1).run(start, radius, GAP, progress)
    except _Stalled:
        solution = highs.solve(program)
        return solution.x if solution else None


def _independent_columns(program: Program, count: int, year_edges: Ints) -> list[Ints]:
    """The other columns by year, or all together if a row such as a store's joins two years."""
    others = np.arange(count, len(program.profit))
    year = np.searchsorted(year_edges, program.first_step, side="right")
    entries = slice(program.starts[count], None)
    rows, years = program.rows[entries], year[program.columns[entries]]
    year_of_row = np.zeros(len(program.row_lower), dtype=np.int64)
    year_of_row[rows] = years
    if (year_of_row[rows] != years).any():
        return [others]
    steps = program.first_step[others]
    return [others[(steps >= first) & (steps < stop)] for first, stop in pairwise(year_edges)]


@dataclass
class _Master:
    program: Program
    count: int
    sizes_only: np.ndarray
    """The rows in which only capacities appear."""
    parts: list[_Part]
    weight: float

    def run(
        self, trial: Floats, radius: float, gap: float, progress: Progress | None = None
    ) -> Floats | None:
        """Trials stay within `radius` of the best so far, which keeps each re-solve short."""
        program, count = self.program, self.count
        if program.violation(program.activity(program.lower))[self.sizes_only].any() or (
            program.violation(program.activity(program.upper))[self.sizes_only].any()
        ):
            raise _Stalled
        self.cuts: list[_Cut] = []
        best, best_profit, centre = None, -np.inf, trial
        for number in range(MOST_TRIALS):
            if progress:
                progress(number / (number + 10), f"Sizing, trial {number + 1}")
            cuts = [part.cut(i, trial) for i, part in enumerate(self.parts)]
            self.cuts += cuts
            if all(cut.part is not None for cut in cuts):
                operation = self.weight * sum(cut.constant + cut.slopes @ trial for cut in cuts)
                if (profit := float(operation + program.profit[:count] @ trial)) > best_profit:
                    radius *= 1 + (np.abs(trial - centre).max() > 0.99 * radius)
                    best, best_profit, centre = self._columns(trial), profit, trial
            if (hoped := self._best_within(centre, np.inf)) is None:
                return None
            enough = -np.inf if best is None else best_profit + gap * self._stake(best) + 1e-3
            if hoped[1] <= enough:
                return best
            while (near := self._best_within(centre, radius)) is None or near[1] <= enough:
                radius *= 2
            trial = near[0]
        raise _Stalled

    def _stake(self, x: Floats) -> float:
        return float(np.abs(self.program.profit * x).sum())

    def _columns(self, sizes: Floats) -> Floats:
        x = np.zeros(len(self.program.profit))
        x[: self.count] = sizes
        for part in self.parts:
            x[part.columns] = part.x
        return x

    def _best_within(self, centre: Floats, radius: float) -> tuple[Floats, float] | None:
        """The capacities that the cuts allow the most profit, and that profit."""
        program, count, parts = self.program, self.count, len(self.parts)
        unit = max([1.0, *(np.abs(cut.slopes).max() / 1e3 for cut in self.cuts)])
        matrix = np.zeros((len(self.cuts), count + parts))
        limits, seen = np.zeros(len(self.cuts)), np.zeros(parts, dtype=bool)
        for row, cut in enumerate(self.cuts):
            scale = 1.0 if cut.part is None else unit
            matrix[row, :count], limits[row] = -cut.slopes / scale, cut.constant / scale
            if cut.part is not None:
                matrix[row, count + cut.part] = seen[cut.part] = True
        solution = highs.solve_dense(
            np.append(program.profit[:count] / unit, np.full(parts, self.weight)),
            np.append(
                np.maximum(program.lower[:count], centre - radius), np.where(seen, -np.inf, 0)
            ),
            np.append(
                np.minimum(program.upper[:count], centre + radius), np.where(seen, np.inf, 0)
            ),
            matrix,
            limits,
        )
        if solution is None:
            return None
        sizes = np.clip(solution.x[:count], program.lower[:count], program.upper[:count])
        return sizes, solution.bound * unit
