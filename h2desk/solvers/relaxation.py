"""The linear relaxation of a program: tightened, branched on, and rounded where it is free."""

from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.solvers.highs import Solution
from h2desk.solvers.linear import Simplex
from h2desk.solvers.program import TOLERANCE, Program, uncrossed

MOST_BRANCHES = 60


def fractional(x: Floats) -> Bools:
    return np.abs(x - np.rint(x)) > TOLERANCE


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A program without its lazy rows, and without the indicators that only those rows use."""

    program: Program
    core: Program
    columns: Ints
    rows: Ints

    @classmethod
    def of(cls, program: Program) -> "Relaxation":
        count = len(program.profit)
        whole = np.bincount(program.rows, program.integer[program.columns], len(program.lazy))
        kept = ~program.lazy | (whole == 0)  # a row left out is only rechecked through a binary
        used = np.bincount(program.columns, kept[program.rows], count) > 0
        columns = np.flatnonzero(used | ~program.integer | (program.profit != 0))
        nothing = np.zeros(len(program.lazy))
        core, rows = program.part(columns, np.zeros(count), nothing, kept)
        return cls(program, replace(core, offset=program.offset), columns, rows)

    def widened(self, solution: Solution) -> Solution:
        """A solution of the core as one of the program. Undecided indicators are a half."""
        program = self.program
        x = np.full(len(program.profit), 0.5)
        x[self.columns] = solution.x
        round_free(program, x, np.flatnonzero(program.integer), program.activity(x))
        duals = np.zeros(len(program.lazy))
        if solution.duals is not None:
            duals[self.rows] = solution.duals
        return replace(solution, x=x, duals=duals)


def tightened(program: Program) -> Program:
    """Draw what the lazy rows imply into the bounds, so that leaving the rows out loses less.

    If the store cannot meet the demand alone, for one, the stack must be on, and so at its
    minimum load or above.
    """
    entries = np.flatnonzero(program.lazy[program.rows])
    rows, columns, values = program.rows[entries], program.columns[entries], program.values[entries]
    lower, upper, whole = program.lower.copy(), program.upper.copy(), program.integer[columns]
    for chosen in (whole, ~whole):
        for sign, limit in ((1, program.row_upper), (-1, -program.row_lower)):
            factor = sign * values
            least = factor * np.where(factor > 0, lower[columns], upper[columns])
            room = (limit - np.bincount(rows, least, len(limit)))[rows]
            bound = (least + room) / factor
            up, down = chosen & (factor > 0), chosen & (factor < 0)
            np.minimum.at(upper, columns[up], np.where(whole, np.floor(bound + 1e-5), bound)[up])
            np.maximum.at(lower, columns[down], np.where(whole, np.ceil(bound - 1e-5), bound)[down])
    return replace(program, lower=uncrossed(lower, upper), upper=upper)


def branch(solver: Simplex, program: Program, columns: Ints, accepted: float) -> Solution | None:
    """Branch and bound on a few binaries, depth first, each node from the basis of the last."""
    best, bound, nodes = None, -np.inf, 0
    waiting = [(np.inf, program.lower[columns], program.upper[columns])]
    while waiting:
        hoped, lower, upper = waiting.pop()
        if best is None or (hoped > best.bound + accepted and nodes < MOST_BRANCHES):
            nodes += 1
            solver.bound(columns, lower, upper)
            if (solution := solver.solve()) is None:
                continue
            hoped, values = solution.bound, solution.x[columns]
            if fractional(values).any():
                chosen = np.arange(len(columns)) == (values * fractional(values)).argmax()
                waiting += [(hoped, lower, upper * ~chosen), (hoped, lower + chosen, upper)]
                continue
            best = max(best or solution, solution, key=lambda found: found.bound)
        bound = max(bound, hoped)
    return best and replace(best, bound=bound)


def round_free(program: Program, x: Floats, columns: Ints, activity: Floats) -> None:
    """Round each binary that can be without breaking a row or losing money; all in place."""
    columns = columns[fractional(x[columns])]
    for family in program.column_names.values():
        members = columns[(columns >= family.start) & (columns < family.stop)]
        for target in (0.0, 1.0):
            members = members[fractional(x[members])]
            if not members.size:
                break
            entries, places = program.entries(members)
            rows, change = program.rows[entries], target - x[members]
            moves = program.values[entries] * change[places]
            chosen = program.profit[members] * change >= -TOLERANCE
            chosen &= (program.lower[members] <= target) & (target <= program.upper[members])
            chosen[places[program.violation(activity[rows] + moves, rows) > 0]] = False
            while True:  # neighbours share rows, so check what they do together
                together = activity + np.bincount(rows, moves * chosen[places], len(activity))
                broken = chosen[places] & (program.violation(together[rows], rows) > 0)
                if not broken.any():
                    break
                chosen[places[broken]] = False
            activity[:] = together
            x[members[chosen]] = target
