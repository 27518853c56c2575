"""Finds whole-number solutions: exactly, or by repairing the linear relaxation."""

from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.dispatch import highs
from h2desk.dispatch.highs import Solution
from h2desk.dispatch.program import TOLERANCE, Program

REPAIR_HOURS = 48
"""Fractional steps that lie within this time of the first one are repaired together."""
MARGIN_HOURS = 24
"""Steps this close to them may change too."""
SMALL_HOURS = 14 * 24
"""A program this short is searched whole if repair leaves more than the accepted gap."""

_SMALL_SEARCH = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
}


@dataclass(frozen=True)
class Search:
    gap: float
    """Accepted, as a fraction of the objective."""
    time_limit_seconds: float
    steps_per_hour: int

    def exact(self, program: Program, integer: Bools | None = None) -> Solution | None:
        """The whole program, handed to HiGHS as it is."""
        integer = program.integer if integer is None else integer
        return highs.solve(
            program, integer, mip_rel_gap=self.gap, time_limit=self.time_limit_seconds
        )

    def fast(self, program: Program, whole_until: int | None = None) -> Solution | None:
        """Solve the relaxation, round what costs nothing, and re-solve around what is left.

        Only steps before `whole_until` need whole numbers; by default all do.
        """
        steps = int(program.stop_step.max())
        needed = program.integer & (program.first_step < (whole_until or steps))
        long = needed & (
            program.stop_step - program.first_step > REPAIR_HOURS * self.steps_per_hour
        )
        relaxed = self._relaxation(program, long)
        if relaxed is None:
            return None
        x = self._repaired(program, relaxed.x, needed, long)
        if x is None:
            return self._or_exact(program, needed, relaxed)
        repaired = replace(relaxed, x=x)
        objective = program.objective(x)
        close = relaxed.bound - objective <= self.gap * abs(objective) + TOLERANCE
        if close or whole_until or steps > SMALL_HOURS * self.steps_per_hour:
            return repaired
        searched = self._or_exact(program, needed, relaxed)
        if searched is None:
            return repaired
        return replace(searched, x=max(searched.x, x, key=program.objective))

    def _or_exact(self, program: Program, needed: Bools, relaxed: Solution) -> Solution | None:
        solution = self.exact(program, needed)
        return solution and replace(solution, duals=relaxed.duals)

    def _relaxation(self, program: Program, long: Bools) -> Solution | None:
        """Choices that bind a long period, such as a year's tier, are made here already."""
        core, columns, rows = relaxation(program)
        solution = highs.solve(core, **highs.SIMPLEX)
        if solution is None:
            return None
        duals = np.zeros(len(program.row_lower))
        duals[rows] = solution.duals
        x = np.where(program.integer & (program.lower < program.upper), 0.5, program.lower)
        x[columns] = solution.x
        _round(program, x, np.flatnonzero(program.integer))
        if (long & _fractional(x)).any():
            if (solution := self.exact(core, long[columns])) is None:
                return None
            x[program.integer & (program.lower < program.upper)] = 0.5
            x[columns] = solution.x
            _round(program, x, np.flatnonzero(program.integer))
        return replace(solution, x=x, duals=duals)

    def _repaired(self, program: Program, x: Floats, needed: Bools, long: Bools) -> Floats | None:
        x, activity = x.copy(), program.activity(x)
        steps, candidates = int(program.stop_step.max()), np.flatnonzero(needed)
        while (bad := candidates[_fractional(x[candidates])]).size:
            first = program.first_step[bad].min()
            near = bad[program.first_step[bad] < first + REPAIR_HOURS * self.steps_per_hour]
            stop, margin = program.stop_step[near].max(), MARGIN_HOURS * self.steps_per_hour
            while True:
                inside = (program.stop_step > first - margin) & (program.first_step < stop + margin)
                columns = np.flatnonzero(inside & ~long)
                part, rows = program.part(columns, x, activity)
                solution = highs.solve(
                    part,
                    needed[columns]
                    & (part.first_step < stop + self._tail(program, bad, stop, margin)),
                    mip_rel_gap=0.0,
                    mip_abs_gap=self._allowance(program, x, part),
                    time_limit=self.time_limit_seconds,
                    **_SMALL_SEARCH,
                )
                if solution is not None:
                    break
                if first - margin <= 0 and stop + margin >= steps:
                    return None
                margin *= 4
            activity[rows] += part.activity(solution.x - x[columns])
            x[columns] = solution.x
            _round(program, x, columns[part.integer], activity)
        return x

    @staticmethod
    def _tail(program: Program, bad: Ints, stop: int, margin: int) -> int:
        """The margin after a repair stays relaxed if the next repair will reach it anyway."""
        later = program.first_step[bad]
        return 0 if ((later >= stop) & (later < stop + 2 * margin)).any() else margin

    def _allowance(self, program: Program, x: Floats, part: Program) -> float:
        """A repair's share of the accepted gap."""
        share = len(part.profit) / len(program.profit)
        return max(self.gap * share * abs(program.objective(x)) / 4, TOLERANCE)


def relaxation(program: Program) -> tuple[Program, Ints, Ints]:
    """The program without its lazy rows and their indicators; and the columns and rows kept."""
    used = np.bincount(program.columns, ~program.lazy[program.rows], len(program.profit)) > 0
    columns = np.flatnonzero(used | ~program.integer | (program.profit != 0))
    nothing = np.zeros(len(program.profit))
    core, rows = program.part(columns, nothing, np.zeros(len(program.row_lower)), ~program.lazy)
    return replace(core, offset=program.offset), columns, rows


def _fractional(x: Floats) -> Bools:
    return np.abs(x - np.rint(x)) > TOLERANCE


def _round(program: Program, x: Floats, columns: Ints, activity: Floats | None = None) -> None:
    """Round, in place, each binary that can be rounded without breaking a row or losing money."""
    activity = program.activity(x) if activity is None else activity
    columns = columns[_fractional(x[columns])]
    for family in program.column_names.values():
        members = columns[(columns >= family.start) & (columns < family.stop)]
        for target in (0.0, 1.0):
            members = members[_fractional(x[members])]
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
