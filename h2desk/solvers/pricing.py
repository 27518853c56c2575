"""Keeps rules on totals by putting a price on each (Dantzig and Wolfe 1960).

Given prices, a solver that knows no totals finds the best path, and so a bound. The paths found so
far, cut into stretches, give the next prices and in the end one path that keeps the rules.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats
from h2desk.periods import Periods
from h2desk.solvers.totals import Amount, Extra, Rule, Values

MOST_TRIALS = 30
_HOPELESS = 1e3
"""A rule that is still broken at this many times its typical price is taken to be impossible."""

Respond = Callable[[Amount], tuple[Values, float] | None]
"""The path with the highest sum of an amount, and a bound on that sum. None if there is none."""


@dataclass(frozen=True, eq=False)
class Priced:
    values: Values
    extras: Mapping[Extra, Floats]
    earned: Floats
    """The objective in each step."""
    prices: dict[str, Floats]
    """By the name of each rule."""

    @property
    def objective(self) -> float:
        return float(self.earned.sum())


@dataclass(frozen=True, eq=False)
class Pricing:
    respond: Respond
    objective: Amount
    rules: Sequence[Rule]
    stretches: Periods
    """Paths may be joined between these."""
    accepted_loss: float

    def run(
        self, first_prices: Mapping[str, Floats], to_beat: float = -np.inf
    ) -> tuple[Priced | None, float]:
        """The best path found that keeps the rules, and a bound on all such.

        It gives up as soon as the bound is no higher than `to_beat`.
        """
        known = [first_prices.get(rule.name) for rule in self.rules]
        starts = [
            np.zeros(len(rule.periods)) + rule.first_price
            if prices is None or len(prices) != len(rule.periods)
            else prices
            for rule, prices in zip(self.rules, known, strict=True)
        ]
        prices = np.concatenate([np.zeros(0), *starts])
        if (tried := self._trial(prices)) is None:
            return None, -np.inf
        path, bound, _ = tried
        amounts = [self.objective, *(rule.amount for rule in self.rules)]
        is_plain = not prices.any() and not any(amount.extras for amount in amounts)
        if is_plain and all(rule.holds(path) for rule in self.rules):
            return self._priced(path, {}, prices), bound
        is_warm = any(each is not None and each.any() for each in known)
        return self._search(prices, tried, is_warm, to_beat)

    def _search(
        self, centre: Floats, tried: tuple[Values, float, float], is_warm: bool, to_beat: float
    ) -> tuple[Priced | None, float]:
        """Prices stay within a box around the best so far, which grows where it is in the way."""
        from h2desk.solvers.splicing import Splicer  # loads HiGHS

        splicer, (path, bound, lowest) = Splicer(self.objective, self.rules, self.stretches), tried
        typical = np.concatenate([np.full(len(r.periods), r.typical_price) for r in self.rules])
        radius = 0.04 * centre + 0.01 * typical if is_warm else 0.25 * typical
        best, prices, nudge = None, centre, 0.001
        for number in range(MOST_TRIALS):
            if bound <= to_beat or (centre > _HOPELESS * typical).any():
                break
            splicer.add(path)
            blend = splicer.blend(np.maximum(centre - radius, 0), centre + radius)
            radius = np.where(blend.at_edge, 3 * radius, radius)
            is_stuck, prices = np.allclose(blend.prices, prices, rtol=1e-6, atol=0), blend.prices
            if blend.value >= lowest - self.accepted_loss / 2 or number == MOST_TRIALS - 1:
                if spliced := splicer.splice(self.accepted_loss / 2):
                    best = self._priced(spliced.values, spliced.extras, centre)
                if nudge > 0.1 or (best and best.objective >= lowest - self.accepted_loss):
                    break
                # The blend cannot be had as one path, so offer others from either side of it.
                if is_stuck or not best:
                    prices, nudge = prices * (1 + nudge * (-1) ** (number * bool(best))), nudge * 2
            if (next_tried := self._trial(prices)) is None:
                break
            path, bound = next_tried[0], min(bound, next_tried[1])
            if next_tried[2] < lowest:
                centre, lowest = prices, next_tried[2]
        return best and replace(best, prices=self._by_rule(centre)), bound

    def _by_rule(self, prices: Floats) -> dict[str, Floats]:
        ends = np.cumsum([len(rule.periods) for rule in self.rules], dtype=np.int64)
        return {r.name: part for r, part in zip(self.rules, np.split(prices, ends), strict=False)}

    def _priced(self, values: Values, extras: Mapping[Extra, Floats], prices: Floats) -> Priced:
        return Priced(values, extras, self.objective.by_step(values, extras), self._by_rule(prices))

    def _trial(self, prices: Floats) -> tuple[Values, float, float] | None:
        """The best path at these prices; the bound that they prove; and what the path itself makes
        of that bound.
        """
        amount, constant = self.objective, 0.0
        for rule, own in zip(self.rules, self._by_rule(prices).values(), strict=True):
            if own.any():
                amount += rule.amount * own[rule.periods.of_step]
                constant -= float(own @ rule.floors)
        constant += sum(float(np.maximum(amount.on(e), 0) @ e.upper) for e in amount.extras)
        if (response := self.respond(amount)) is None:
            return None
        path, bound = response
        return path, bound + constant, float(amount.by_step(path).sum()) + constant
