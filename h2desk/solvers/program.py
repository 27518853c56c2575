"""A mixed-integer linear program as plain arrays: maximise profit x + offset."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2desk.common import Bools, Floats, Ints

TOLERANCE = 1e-6

AT_LOWER, BASIC, AT_UPPER = 0, 1, 2
"""The status of a column or row in a simplex basis, numbered as in HiGHS."""


def uncrossed(lower: Floats, upper: Floats) -> Floats:
    """The lower bounds, with those that exceed the upper ones by mere rounding put right."""
    return np.where(lower - upper < 1e-7 * (1 + np.abs(lower)), np.minimum(lower, upper), lower)


@dataclass(frozen=True, eq=False)
class Program:
    profit: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    first_step: Ints
    stop_step: Ints
    """Each column belongs to the steps from `first_step` up to this one."""
    row_lower: Floats
    row_upper: Floats
    lazy: Bools
    """Rows that the relaxation leaves out."""
    starts: Ints
    rows: Ints
    values: Floats
    """The matrix by column: column j has `values` in `rows` from `starts[j]` to `starts[j + 1]`."""
    column_names: dict[str, slice]
    row_names: dict[str, slice]

    @cached_property
    def columns(self) -> Ints:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.profit)), np.diff(self.starts))

    @cached_property
    def row_steps(self) -> tuple[Ints, Ints]:
        """The first and stop step of each row: those of its columns together."""
        first = np.full(len(self.row_lower), self.stop_step.max())
        stop = np.zeros(len(self.row_lower), dtype=np.int64)
        np.minimum.at(first, self.rows, self.first_step[self.columns])
        np.maximum.at(stop, self.rows, self.stop_step[self.columns])
        return first, stop

    def activity(self, x: Floats) -> Floats:
        weights = self.values * x[self.columns]
        return np.bincount(self.rows, weights, len(self.row_lower)).astype(float)

    def magnitude(self, x: Floats) -> Floats:
        """What the terms of each row add up to, whatever their signs."""
        sizes = np.abs(self.values * x[self.columns])
        return np.bincount(self.rows, sizes, len(self.row_lower)).astype(float)

    def objective(self, x: Floats) -> float:
        return float((self.profit * x).sum()) + self.offset

    def slack_status(self) -> np.ndarray:
        """Of the columns and then the rows, in the basis that holds no column."""
        counts = len(self.profit), len(self.lazy)
        return np.repeat(np.array([AT_LOWER, BASIC], np.int8), counts)

    def entries(self, columns: Ints) -> tuple[Ints, Ints]:
        """The entries of some columns, and for each the place of its column among them."""
        counts = self.starts[columns + 1] - self.starts[columns]
        places = np.repeat(np.arange(len(columns)), counts)
        offsets = self.starts[columns] - (np.cumsum(counts) - counts)
        return np.arange(len(places)) + offsets[places], places

    def violation(self, activity: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """By how much each activity misses its row's bounds, beyond the tolerance."""
        miss = np.maximum(self.row_lower[rows] - activity, activity - self.row_upper[rows])
        return np.maximum(miss - TOLERANCE * (1 + np.abs(activity) * 1e-3), 0.0)

    def part(
        self, columns: Ints, x: Floats, activity: Floats, rows: Bools | None = None
    ) -> tuple["Program", Ints]:
        """The program in some columns, the others held at `x`; and the rows that it keeps.

        It keeps `rows`, or by default every row that the columns touch.
        """
        entries, places = self.entries(columns)
        if rows is None:
            kept = np.unique(self.rows[entries])
        else:
            kept, inside = np.flatnonzero(rows), rows[self.rows[entries]]
            entries, places = entries[inside], places[inside]
        new_rows, values = np.searchsorted(kept, self.rows[entries]), self.values[entries]
        held = activity[kept] - np.bincount(new_rows, values * x[columns][places], len(kept))
        part = Program(
            self.profit[columns],
            0.0,
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.first_step[columns],
            self.stop_step[columns],
            self.row_lower[kept] - held,
            self.row_upper[kept] - held,
            self.lazy[kept],
            np.searchsorted(places, np.arange(len(columns) + 1)),
            new_rows,
            values,
            {},
            {},
        )
        return part, kept

    def fixed(self, first: Floats) -> "Program":
        """The program with its first columns held at these values."""
        rest = slice(len(first), None)
        return replace(
            self, lower=np.append(first, self.lower[rest]), upper=np.append(first, self.upper[rest])
        )

    def with_columns(
        self,
        rows: Ints,
        value: float,
        profit: Floats | float,
        lower: Floats | float,
        upper: Floats | float,
    ) -> "Program":
        """The program with a new column for each of these rows, which has `value` in it alone."""
        count = len(rows)

        def extended(array: np.ndarray, more: Floats | float) -> np.ndarray:
            return np.append(array, np.broadcast_to(more, count).astype(array.dtype))

        return replace(
            self,
            profit=extended(self.profit, profit),
            lower=extended(self.lower, lower),
            upper=extended(self.upper, upper),
            integer=extended(self.integer, False),
            first_step=np.append(self.first_step, self.row_steps[0][rows]),
            stop_step=np.append(self.stop_step, self.row_steps[1][rows]),
            starts=np.append(self.starts, self.starts[-1] + np.arange(1, count + 1)),
            rows=np.append(self.rows, rows),
            values=extended(self.values, value),
        )

    def with_slack(self, rows: Ints, penalty: float) -> "Program":
        """The program in which these rows may be missed either way, at a price per unit."""
        raised = self.with_columns(rows, 1.0, -penalty, 0.0, np.inf)
        return raised.with_columns(rows, -1.0, -penalty, 0.0, np.inf)

    def dual_bound(self, duals: Floats) -> float:
        """An upper bound on the optimum from any prices on the rows, by weak duality."""
        side = np.where(duals > 0, self.row_upper, self.row_lower)
        duals = np.where(np.isfinite(side), duals, 0.0)
        reduced = self.profit - np.bincount(
            self.columns, self.values * duals[self.rows], len(self.profit)
        )
        best = np.where(reduced > 0, self.upper, self.lower)
        return float(reduced @ best + duals @ np.where(duals != 0, side, 0.0)) + self.offset
