"""Repeats a template's rows over a window, and reads a solution back by name."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.periods import Periods
from h2desk.solvers.program import Program, uncrossed
from h2desk.solvers.template import Data, Earlier, Formula, Linear, Row, Template
from h2desk.solvers.window import Window


@dataclass(frozen=True)
class _Sparse:
    """A linear expression in each period of a window."""

    constant: Floats
    terms: list[tuple[Ints, Ints, Floats]]
    """Period, column and coefficient of each entry."""


class Tiling:
    def __init__(self, template: Template, window: Window) -> None:
        self.template = template
        self.window = window
        self._values: dict[tuple[Data, Periods], Any] = {}
        self._places: dict[tuple[Periods, Periods], Ints] = {}
        counts = [window.count(column.periods) for column in template.columns.values()]
        self.column_names = _slices(list(template.columns), counts)
        self.column_count = sum(counts)

    def program(self) -> Program:
        """Rows in a single variable become bounds on it, unless the template is explicit."""
        template, columns = self.template, self.template.columns.values()
        lower = np.concatenate([self._full(c.lower, c.periods) for c in columns])
        upper = np.concatenate([self._full(c.upper, c.periods) for c in columns])
        edges = [self.window.edges(column.periods) for column in columns]

        names, row_lower, row_upper = [], [np.zeros(0)], [np.zeros(0)]
        entries = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        count = 0
        for name, row in template.rows.items():
            body = self._sparse(row.body)
            low, high = self._row_bounds(row, body)
            if not template.explicit and self._is_bound(row, body):
                _, column, value = body.terms[0]
                low, high = np.where(value > 0, low, high), np.where(value > 0, high, low)
                lower[column] = np.maximum(lower[column], low / value)
                upper[column] = np.minimum(upper[column], high / value)
                continue
            entries += [(period + count, column, value) for period, column, value in body.terms]
            names.append(name)
            row_lower.append(low)
            row_upper.append(high)
            count += len(low)

        profit, offset = np.zeros(self.column_count), 0.0
        for part in (*template.profits, *template.bonuses):
            sparse = self._sparse(template.outputs[part.name])
            offset += float(sparse.constant.sum())
            for _, column, value in sparse.terms:
                np.add.at(profit, column, value)
        row_counts = [len(low) for low in row_lower[1:]]
        return Program(
            profit,
            offset,
            uncrossed(lower, upper),
            upper,
            np.repeat([column.integer for column in columns], [len(e) - 1 for e in edges]),
            np.concatenate([e[:-1] for e in edges]),
            np.concatenate([e[1:] for e in edges]),
            np.concatenate(row_lower),
            np.concatenate(row_upper),
            np.repeat(np.array([name in template.lazy for name in names], dtype=bool), row_counts),
            *_by_column(entries, count, self.column_count),
            self.column_names,
            _slices(names, row_counts),
        )

    def value(self, name: str, x: Floats) -> Floats:
        """A variable or expression of the model, in each of its periods in the window."""
        if name in self.column_names:
            return x[self.column_names[name]]
        sparse = self._sparse(self.template.outputs[name])
        total = sparse.constant
        for period, column, value in sparse.terms:
            total += np.bincount(period, value * x[column], len(total))
        return total

    def _row_bounds(self, row: Row, body: _Sparse) -> tuple[Floats, Floats]:
        periods = row.body.periods
        low = self._evaluate(row.lower, periods) if row.lower else -np.inf
        high = self._evaluate(row.upper, periods) if row.upper else np.inf
        return low - body.constant, high - body.constant

    def _is_bound(self, row: Row, body: _Sparse) -> bool:
        if len(row.body.terms) != 1 or len(body.terms) != 1:
            return False
        variable = row.body.terms[0][1]
        return (
            isinstance(variable, Earlier)
            and not variable.steps_back
            and self.template.columns[variable.name].periods is row.body.periods
            and bool(body.terms[0][2].all())
        )

    def _sparse(self, linear: Linear) -> _Sparse:
        window, periods = self.window, linear.periods
        constant, terms = self._full(linear.constant, periods), []
        own = self._parents(periods, periods)
        for formula, part in linear.terms:
            factor = self._full(formula, periods)
            if not np.count_nonzero(factor):
                continue
            if isinstance(part, Earlier):
                column = self._parents(periods, self.template.columns[part.name].periods)
                column, back = column + self.column_names[part.name].start, part.steps_back
                for step in range(min(back, len(own))):
                    constant[step] += factor[step] * window.earlier(part.name, back - step)
                terms.append((own[back:], column[back:] - back, factor[back:]))
                continue
            inner, parent = self._sparse(part.of), self._parents(part.of.periods, periods)
            constant += factor * np.bincount(parent, inner.constant, len(own))
            if part.carried:
                constant += factor * window.carried(part.of.name, part.of.periods, periods)
            terms += [(parent[i], j, value * factor[parent[i]]) for i, j, value in inner.terms]
        return _Sparse(constant, terms)

    def _parents(self, fine: Periods, coarse: Periods) -> Ints:
        if (fine, coarse) not in self._places:
            self._places[fine, coarse] = self.window.parents(fine, coarse)
        return self._places[fine, coarse]

    def _full(self, formula: Formula, periods: Periods) -> Floats:
        return np.zeros(len(self._parents(periods, periods))) + self._evaluate(formula, periods)

    def _evaluate(self, formula: Formula, periods: Periods) -> Any:
        def look_up(data: Data) -> Any:
            if (data, periods) not in self._values:
                values = 1.0 * data.provider(self.window)
                if data.periods is not periods and np.ndim(values):
                    values = np.asarray(values)[self._parents(periods, data.periods)]
                self._values[data, periods] = values
            return self._values[data, periods]

        return formula(look_up)


def _slices(names: list[str], counts: list[int]) -> dict[str, slice]:
    ends = accumulate(counts)
    return {name: slice(end - n, end) for name, n, end in zip(names, counts, ends, strict=True)}


def _by_column(
    entries: list[tuple[Ints, Ints, Floats]], row_count: int, column_count: int
) -> tuple[Ints, Ints, Floats]:
    """Compressed columns, with entries in one place added up and zeros left out."""
    place = np.concatenate([column * row_count + row for row, column, _ in entries])
    order = np.argsort(place, kind="stable")
    place, values = place[order], np.concatenate([value for _, _, value in entries])[order]
    firsts = np.flatnonzero(np.diff(place, prepend=-1))
    if len(firsts) < len(place):
        place, values = place[firsts], np.add.reduceat(values, firsts)
    kept = np.abs(values) > 1e-12
    columns, rows = np.divmod(place[kept], max(row_count, 1))
    return np.searchsorted(columns, np.arange(column_count + 1)), rows, values[kept]
