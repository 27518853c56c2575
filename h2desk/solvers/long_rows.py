"""Prices for rows that span much of a program, such as yearly totals.

A pivot on such a row touches every step. With the row nearly met by its price, few are needed.
"""

from dataclasses import replace

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.solvers import highs
from h2desk.solvers.program import Program
from h2desk.solvers.warm import solve_from

SAMPLES = 12
SAMPLED_SHARE = 8
"""One part in this many of the steps, in `SAMPLES` pieces, gives the prices of yearly rows."""
MOST_TRIALS = 12
NEARLY_MET = 2e-4
"""A price is good enough if its row misses by this share of what its terms add up to."""
TRIAL_WORK = 3000


def sampled_prices(program: Program, long_rows: Bools, long_columns: Bools) -> Floats:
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
    return usable(program, long_rows, prices)


def usable(program: Program, long_rows: Bools, duals: Floats) -> Floats:
    """Those of the duals that price a bound of a long row."""
    side = np.where(duals > 0, program.row_upper, program.row_lower)
    return duals * (long_rows & np.isfinite(side) & (np.abs(duals) > 1e-9))


def priced(program: Program, prices: Floats) -> Program:
    """The same program, with each priced row paid for in the objective.

    The row becomes activity - s = 0 with s between its bounds, and the objective gains
    price x (s - activity), which is zero. Its stretches then act as if they knew of the row.
    """
    rows = np.flatnonzero(prices)
    sizes = np.maximum(np.abs(program.lower), np.abs(program.upper))
    reach = program.magnitude(sizes)[rows] + 1
    lower, upper = program.row_lower[rows], program.row_upper[rows]
    widened = _charged(program, prices).with_columns(
        rows, -1.0, prices[rows], np.clip(-reach, lower, upper), np.clip(reach, lower, upper)
    )
    return replace(
        widened,
        row_lower=np.where(prices != 0, 0.0, program.row_lower),
        row_upper=np.where(prices != 0, 0.0, program.row_upper),
    )


def freed(program: Program, long_rows: Bools, prices: Floats) -> Program:
    """The program in which the long rows are paid for, but need not hold."""
    return replace(
        _charged(program, prices),
        row_lower=np.where(long_rows, -np.inf, program.row_lower),
        row_upper=np.where(long_rows, np.inf, program.row_upper),
    )


def tuned(
    program: Program, long_rows: Bools, prices: Floats, status: np.ndarray, doubt: float
) -> tuple[Floats, np.ndarray] | None:
    """Better prices, and the basis of the `freed` program at them; None if `status` is far off.

    Each price is raised or lowered, at first by the share `doubt`, until its row changes from
    broken to slack. It is then narrowed down by the secant between the two.
    """
    rows = np.flatnonzero(prices)
    sign, size = np.sign(prices[rows]), np.abs(prices[rows])
    side = np.where(sign > 0, program.row_upper[rows], program.row_lower[rows])
    low, high = np.zeros(len(rows)), np.full(len(rows), np.inf)
    excess_low, excess_high = np.full((2, len(rows)), np.nan)
    found = None
    for trial in range(MOST_TRIALS):
        tried = np.zeros(len(prices))
        tried[rows] = sign * size
        solution = solve_from(freed(program, long_rows, tried), status, TRIAL_WORK)
        if solution is None or solution.status is None:
            break
        found = _, status = tried, solution.status
        excess = sign * (program.activity(solution.x)[rows] - side)
        met = np.abs(excess) <= NEARLY_MET * program.magnitude(solution.x)[rows]
        broken = excess > 0
        low, excess_low = np.where(broken, size, low), np.where(broken, excess, excess_low)
        high, excess_high = np.where(broken, high, size), np.where(broken, excess_high, excess)
        if (met | (low > 0.98 * high)).all():
            break
        share = np.clip(excess_low / (excess_low - excess_high), 0.1, 0.9)
        stride = 1 + doubt * 2**trial
        sought = np.where(broken, size * stride, size / stride)
        size = np.where(met, size, np.where(np.isnan(share), sought, low + share * (high - low)))
    return found


def _charged(program: Program, prices: Floats) -> Program:
    paid = np.bincount(program.columns, program.values * prices[program.rows], len(program.profit))
    return replace(program, profit=program.profit - paid)
