"""Solves a long linear program quickly, by starting simplex from a nearly optimal basis."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.solvers import highs
from h2desk.solvers.highs import Solution
from h2desk.solvers.program import Program

STAGE_ROWS = 8000
"""Simplex slows down more than in proportion beyond a few times this many rows."""
SAMPLES = 12
SAMPLED_SHARE = 8
"""One part in this many of the steps, in `SAMPLES` pieces, gives the prices of yearly rows."""


class Simplex:
    """A program with whole numbers ignored. It can be solved again after bounds change."""

    def __init__(self, program: Program) -> None:
        self._count = len(program.profit)
        self._prices = np.zeros(len(program.row_lower))
        stages = len(program.row_lower) // STAGE_ROWS
        if stages < 3:
            self._solver = highs.load(program, **highs.SIMPLEX)
            return
        edges = np.linspace(0, program.stop_step.max(), stages + 1).astype(int)
        row_first, row_stop = program.row_steps
        long_rows = row_stop - row_first > edges[1] / 2
        long_columns = program.stop_step - program.first_step > edges[1] / 2
        if long_rows.any():
            self._prices = _sampled_prices(program, long_rows, long_columns)
        priced = _priced(program, self._prices)
        row_stop = row_stop * ~long_rows
        self._solver = highs.load(priced, **highs.SIMPLEX)
        highs.set_basis(
            self._solver, *_staged_basis(priced, edges, row_stop, np.flatnonzero(~long_columns))
        )

    def bound(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._solver.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def solve(self) -> Solution | None:
        if (solution := highs.run(self._solver)) is None:
            return None
        assert solution.duals is not None
        return replace(solution, x=solution.x[: self._count], duals=solution.duals + self._prices)


def _sampled_prices(program: Program, long_rows: Bools, long_columns: Bools) -> Floats:
    """Rough duals of the long rows, from a sample of the steps weighted to stand for all."""
    piece = max(int(program.stop_step.max()) // (SAMPLES * SAMPLED_SHARE), 1)

    def sampled(stop_step: Ints) -> Bools:
        return (stop_step - 1) // piece % SAMPLED_SHARE == SAMPLED_SHARE // 2

    columns = np.flatnonzero(long_columns | sampled(program.stop_step))
    held = np.where(long_columns | sampled(program.stop_step), 0.0, program.lower)
    activity = program.activity(held) * ~long_rows
    first, stop = program.row_steps
    whole = sampled(stop) & (stop - first <= 4)  # a day's volume, say, may need a stocked store
    part, rows = program.part(columns, held, activity, long_rows | whole)
    weight = np.where(long_columns[columns], 1.0, SAMPLED_SHARE)
    values = part.values * np.where(long_rows[rows][part.rows], weight[part.columns], 1.0)
    part = replace(part, profit=part.profit * weight, values=values)
    prices = np.zeros(len(long_rows))
    solver = highs.load(part, **highs.SIMPLEX)
    if (duals := highs.optimal_duals(solver)) is not None:
        prices[rows] = duals
    side = np.where(prices > 0, program.row_upper, program.row_lower)
    return prices * (long_rows & np.isfinite(side))


def _priced(program: Program, prices: Floats) -> Program:
    """The same program, with each priced row paid for in the objective.

    The row becomes activity - s = 0 with s between its bounds, and the objective gains
    price x (s - activity), which is zero. Its stretches then act as if they knew of the row.
    """
    rows = np.flatnonzero(prices)
    paid = np.bincount(program.columns, program.values * prices[program.rows], len(program.profit))
    widened = replace(program, profit=program.profit - paid).with_columns(
        rows, -1.0, prices[rows], program.row_lower[rows], program.row_upper[rows]
    )
    return replace(
        widened,
        row_lower=np.where(prices != 0, 0.0, program.row_lower),
        row_upper=np.where(prices != 0, 0.0, program.row_upper),
    )


def _staged_basis(
    program: Program, edges: Ints, row_stop: Ints, short_columns: Ints
) -> tuple[np.ndarray, np.ndarray]:
    """Each stretch of steps is solved after the one before. Long rows and columns wait."""
    column_status, row_status = highs.slack_basis(program)
    x = np.where(np.isfinite(program.lower), program.lower, program.upper)
    activity, stops = program.activity(x), program.stop_step[short_columns]
    for start, stop in pairwise(edges):
        columns = short_columns[(stops > start) & (stops <= stop)]
        part, rows = program.part(columns, x, activity, (row_stop > start) & (row_stop <= stop))
        solver = highs.load(part, **highs.SIMPLEX)
        solver.run()
        if (basis := solver.getBasis()).valid:
            column_status[columns], row_status[rows] = basis.col_status, basis.row_status
            moved = np.clip(solver.getSolution().col_value, part.lower, part.upper) - x[columns]
            entries, places = program.entries(columns)
            np.add.at(activity, program.rows[entries], program.values[entries] * moved[places])
            x[columns] += moved
    return column_status, row_status
