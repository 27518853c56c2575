"""A mixed-integer linear program as plain arrays: maximise profit x + offset."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2desk.common import Bools, Floats, Ints

TOLERANCE = 1e-6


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

    def activity(self, x: Floats) -> Floats:
        weights = self.values * x[self.columns]
        return np.bincount(self.rows, weights, len(self.row_lower)).astype(float)

    def objective(self, x: Floats) -> float:
        return float((self.profit * x).sum()) + self.offset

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

    def with_slack(
        self, rows: Ints, penalty: float, first_step: Ints, stop_step: Ints
    ) -> "Program":
        """The program in which these rows may be missed either way, at a price per unit."""
        count, end = 2 * len(rows), len(self.profit)
        return replace(
            self,
            profit=np.append(self.profit, np.full(count, -penalty)),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, np.full(count, np.inf)),
            integer=np.append(self.integer, np.zeros(count, dtype=bool)),
            first_step=np.append(self.first_step, np.tile(first_step, 2)),
            stop_step=np.append(self.stop_step, np.tile(stop_step, 2)),
            starts=np.append(self.starts, self.starts[-1] + np.arange(1, count + 1)),
            rows=np.append(self.rows, np.tile(rows, 2)),
            values=np.append(self.values, np.repeat([1.0, -1.0], len(rows))),
            column_names={**self.column_names, "slack": slice(end, end + count)},
        )

    def dual_bound(self, duals: Floats) -> float:
        """An upper bound on the optimum from any prices on the rows, by weak duality."""
        side = np.where(duals > 0, self.row_upper, self.row_lower)
        duals = np.where(np.isfinite(side), duals, 0.0)
        reduced = self.profit - np.bincount(
            self.columns, self.values * duals[self.rows], len(self.profit)
        )
        best = np.where(reduced > 0, self.upper, self.lower)
        return float(reduced @ best + duals @ np.where(duals != 0, side, 0.0)) + self.offset
