"""Linear rules on sums over periods, for a solver that can only decide step by step."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from h2desk.common import Floats
from h2desk.periods import Periods

Values = Mapping[str, np.ndarray]
"""By name, quantities with a value in each step."""


@dataclass(frozen=True, eq=False)
class Extra:
    """A variable for each of some periods, from zero to `upper`."""

    periods: Periods
    upper: Floats
    is_whole: bool = False


@dataclass(frozen=True, eq=False)
class Amount:
    """A weighted sum of quantities and extras. All weights are per step, or one for all steps; an
    extra takes that of its period's first step.
    """

    weights: Mapping[str | Extra, Floats | float] = field(default_factory=dict)

    @classmethod
    def of(cls, part: str | Extra) -> "Amount":
        return cls({part: 1.0})

    def __add__(self, other: "Amount") -> "Amount":
        summed = {part: self.weights.get(part, 0.0) + w for part, w in other.weights.items()}
        return Amount({**self.weights, **summed})

    def __sub__(self, other: "Amount") -> "Amount":
        return self + other * -1.0

    def __mul__(self, factor: Floats | float) -> "Amount":
        return Amount({part: weight * factor for part, weight in self.weights.items()})

    @property
    def extras(self) -> list[Extra]:
        return [part for part in self.weights if isinstance(part, Extra)]

    def on(self, extra: Extra) -> Floats:
        """The weight in each of its periods."""
        periods = extra.periods
        return np.broadcast_to(self.weights.get(extra, 0.0), periods.edges[-1])[periods.starts]

    def by_step(self, values: Values, extras: Mapping[Extra, Floats] | None = None) -> Floats:
        """Any `extras` are counted in the first step of their periods."""
        total = np.zeros(len(next(iter(values.values()))))
        for part, weight in self.weights.items():
            if isinstance(part, str):
                total += weight * values[part]
            elif extras:
                total[part.periods.starts] += self.on(part) * extras[part]
        return total


@dataclass(frozen=True, eq=False)
class Rule:
    """In each period the amount sums to at least `floor`. Each extra lies within one period."""

    name: str
    periods: Periods
    amount: Amount
    typical_price: float
    """Of one unit: where the search for its price starts looking."""
    floor: Floats | float = 0.0
    first_price: Floats | float = 0.0

    @property
    def floors(self) -> Floats:
        return np.zeros(len(self.periods)) + self.floor

    def holds(self, values: Values) -> bool:
        """For a rule with no extras."""
        return bool((self.periods.sum(self.amount.by_step(values)) >= self.floors - 1e-6).all())
