"""Carries a simplex basis from one window to another, by name and period."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from h2desk.periods import Periods
from h2desk.solvers.program import Program
from h2desk.solvers.template import Template
from h2desk.solvers.warm import Start
from h2desk.solvers.window import Window


@dataclass(frozen=True, eq=False)
class Basis:
    """The result need not be a basis of the other window: pivoting makes one of anything."""

    parts: Mapping[str, tuple[int, np.ndarray]]
    """For each variable and constraint, its first period in the window and its status in each."""
    prices: Mapping[str, float]
    """The duals of constraints that had one row in the window, such as a year's total."""
    stop: int
    """From this step on, another window is taken to be like this one's end."""

    @classmethod
    def of(cls, template: Template, window: Window, program: Program, found: Start) -> "Basis":
        parts = {
            name: (int(periods.of_step[window.start]), found.status[places])
            for name, periods, places in _families(template, program)
        }
        rows = program.row_names.items()
        prices = {name: found.duals[at.start] for name, at in rows if at.stop - at.start == 1}
        return cls(parts, prices, window.stop)

    def moved_to(self, template: Template, window: Window, program: Program) -> Start:
        status, shared = program.slack_status(), Window(window.start, min(self.stop, window.stop))
        spans = {periods: shared.span(periods) for periods in template.periods_of.values()}
        for name, periods, places in _families(template, program):
            if name in self.parts:
                (first, known), wanted, span = self.parts[name], status[places], spans[periods]
                count = min(len(known), len(wanted))
                wanted[-count:] = known[-count:]
                same = known[max(span.start - first, 0) : max(span.stop - first, 0)]
                wanted[max(first - span.start, 0) :][: len(same)] = same
        duals = np.zeros(len(program.lazy))
        for name in self.prices.keys() & program.row_names.keys():
            duals[program.row_names[name]] = self.prices[name]
        return Start(status, duals)


def _families(template: Template, program: Program) -> Iterator[tuple[str, Periods, slice]]:
    """The name and periods of each variable and constraint, and its places in a status."""
    for name, columns in program.column_names.items():
        yield name, template.columns[name].periods, columns
    after = len(program.profit)
    for name, rows in program.row_names.items():
        yield name, template.rows[name].body.periods, slice(after + rows.start, after + rows.stop)
