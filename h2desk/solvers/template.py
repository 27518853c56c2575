"""Runs the Pyomo blocks once, on a single step, and keeps their rows as NumPy formulas.

Every step has the same rows with other numbers, so `tiling` can write the program of any window
in milliseconds, and the blocks remain the only statement of the model.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

from pyomo.core import Constraint, Expression, Param, Var
from pyomo.core.expr import DivisionExpression, NegationExpression, ProductExpression, SumExpression
from pyomo.repn.standard_repn import generate_standard_repn

from h2desk.periods import Periods
from h2desk.solvers.frame import Frame, Provider, Sizes
from h2desk.solvers.window import Window


@dataclass(frozen=True, eq=False)
class Data:
    periods: Periods
    provider: Provider


Formula = Callable[[Callable[[Data], Any]], Any]
"""Works out a coefficient, given a way to look up the values of each `Data`."""


@dataclass(frozen=True)
class Fixed:
    """A formula that needs no data."""

    value: float

    def __call__(self, look_up: Callable[[Data], Any]) -> float:
        return self.value


@dataclass(frozen=True, eq=False)
class Linear:
    """A linear expression that holds in each of some periods."""

    name: str
    periods: Periods
    constant: Formula
    terms: tuple[tuple[Formula, "Earlier | Total"], ...]


@dataclass(frozen=True)
class Earlier:
    """A variable, some steps back or none."""

    name: str
    steps_back: int = 0


@dataclass(frozen=True)
class Total:
    """The sum of an expression over a coarser period."""

    of: Linear
    carried: bool


@dataclass(frozen=True)
class Column:
    periods: Periods
    lower: Formula
    upper: Formula
    integer: bool


@dataclass(frozen=True)
class Row:
    body: Linear
    lower: Formula | None
    upper: Formula | None


_OPERATIONS: dict[type, Callable[..., Any]] = {
    SumExpression: operator.add,
    ProductExpression: operator.mul,
    DivisionExpression: operator.truediv,
    NegationExpression: operator.neg,
}


def _binary(operation: Callable[..., Any], left: Formula, right: Formula) -> Formula:
    if isinstance(left, Fixed) and isinstance(right, Fixed):
        return Fixed(operation(left.value, right.value))
    if isinstance(left, Fixed):
        if operation is operator.mul and left.value == 1:
            return right
        return lambda look_up: operation(left.value, right(look_up))
    if isinstance(right, Fixed):
        if operation in (operator.mul, operator.truediv) and right.value == 1:
            return left
        return lambda look_up: operation(left(look_up), right.value)
    return lambda look_up: operation(left(look_up), right(look_up))


class Template(Frame):
    """Build the blocks on it, and then call `compile`."""

    def __init__(
        self, timeline: Periods, window: Window, sizes: Sizes | None = None, explicit: bool = False
    ) -> None:
        self._data: dict[int, Data] = {}
        self._stand_ins: dict[int, Earlier | Total] = {}
        super().__init__(timeline, window, sizes, explicit)

    def compile(self) -> None:
        variables = [v for v in self.model.component_objects(Var) if v.is_indexed()]
        self.columns = {
            v.name: Column(
                self.periods(v),
                self._formula(v[0].lower),
                self._formula(v[0].upper),
                v[0].is_integer(),
            )
            for v in variables
        }
        self.rows = {c.name: self._row(c) for c in self.model.component_objects(Constraint)}
        self.single_rows = [name for name, row in self.rows.items() if self._is_single(row.body)]
        self.outputs = {
            e.name: self._linear(e, e[0])
            for e in (*variables, *self.model.component_objects(Expression))
        }

    def _is_single(self, body: Linear) -> bool:
        """Whether it holds just one variable, of its own period."""
        if len(body.terms) != 1 or not isinstance(variable := body.terms[0][1], Earlier):
            return False
        return not variable.steps_back and self.columns[variable.name].periods is body.periods

    def _count(self, periods: Periods) -> int:
        return 1

    def per_period(self, periods: Periods, provider: Provider) -> Any:
        parameter = self._add("data", Param(self.index(periods), initialize=1.0, mutable=True))
        self._data[id(parameter[0])] = Data(periods, provider)
        return parameter

    def before(self, variable: Any, step: int, steps_back: int = 1) -> Any:
        return self._stand_in(Earlier(variable.name, steps_back))

    def total(self, component: Any, periods: Periods, period: int) -> Any:
        if self.periods(component) is periods:
            return component[0]
        return self._stand_in(Total(self._linear(component, component[0]), carried=True))

    def window_total(self, component: Any) -> Any:
        return self._stand_in(Total(self._linear(component, component[0]), carried=False))

    def _stand_in(self, meaning: Earlier | Total) -> Any:
        variable = self._add("stand_in", Var())
        self._stand_ins[id(variable)] = meaning
        return variable

    def _row(self, constraint: Any) -> Row:
        lower, body, upper = constraint[0].to_bounded_expression()
        return Row(
            self._linear(constraint, body),
            None if lower is None else self._formula(lower),
            None if upper is None else self._formula(upper),
        )

    def _linear(self, component: Any, expression: Any) -> Linear:
        form = generate_standard_repn(expression, compute_values=False, quadratic=False)
        if not form.is_linear():
            raise TypeError(f"{component.name} is not linear")
        terms = tuple(
            (
                self._formula(coefficient),
                self._stand_ins.get(id(v)) or Earlier(v.parent_component().name),
            )
            for coefficient, v in zip(form.linear_coefs, form.linear_vars, strict=True)
        )
        return Linear(component.name, self.periods(component), self._formula(form.constant), terms)

    def _formula(self, node: Any) -> Formula:
        if isinstance(node, int | float):
            return Fixed(node)
        if data := self._data.get(id(node)):
            return lambda look_up: look_up(data)
        if node.is_named_expression_type():
            return self._formula(node.expr)
        if not node.is_expression_type():
            return self._formula(float(node.value))
        operation = next(op for kind, op in _OPERATIONS.items() if isinstance(node, kind))
        parts = [self._formula(argument) for argument in node.args]
        if operation is operator.neg:
            return _binary(operator.mul, Fixed(-1), parts[0])
        return reduce(partial(_binary, operation), parts)
