"""Keeps rules on totals by putting a price on each (Dantzig and Wolfe 1960).

Given prices, a solver that knows no totals finds the best path, and so a bound. The paths found so
far, cut into stretches, give the next prices and in the end one path that keeps the rules.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.periods import Periods
from h2desk.solvers.totals import Amount, Extra, Rule, Values

MOST_TRIALS = 30
_MOST_NUDGES = 6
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

    @property
    def objective(self) -> float:
        return float(self.earned.sum())


@dataclass(frozen=True, eq=False)
class Outcome:
    best: Priced | None
    """The best path found that keeps the rules."""
    bound: float
    """No such path is better."""
    prices: dict[str, Floats]
    """By the name of each rule: those that proved the bound."""
    nearest: Values | None = None
    """If no price kept the rules, the path that came of the highest."""


@dataclass(frozen=True, eq=False)
class Pricing:
    respond: Respond
    objective: Amount
    rules: Sequence[Rule]
    stretches: Periods
    """Paths may be joined between these, and at a pinch between the next."""
    finest: Periods
    accepted_loss: float

    def run(self, first_prices: Mapping[str, Floats], to_beat: float = -np.inf) -> Outcome:
        """It gives up as soon as the bound is no higher than `to_beat`."""
        starts, is_warm = [np.zeros(0)], False
        for rule in self.rules:
            starts.append(np.zeros(len(rule.periods)) + rule.first_price)
            if len(known := first_prices.get(rule.name, ())) == len(rule.periods):
                starts[-1] = np.minimum(known, _HOPELESS / 10 * rule.typical_price)
                is_warm |= bool(starts[-1].any())
        prices = np.concatenate(starts)
        if (tried := self._trial(prices)) is None:
            return Outcome(None, -np.inf, {})
        path, bound, _ = tried
        amounts = [self.objective, *(rule.amount for rule in self.rules)]
        is_plain = not prices.any() and not any(amount.extras for amount in amounts)
        if is_plain and all(rule.holds(path) for rule in self.rules):
            return Outcome(self._priced(path, {}), bound, self._by_rule(prices))
        return self._search(prices, tried, is_warm, to_beat)

    def _search(
        self, centre: Floats, tried: tuple[Values, float, float], is_warm: bool, to_beat: float
    ) -> Outcome:
        """Prices stay within a box around the best so far, which grows where it is in the way."""
        from h2desk.solvers.splicing import Splicer  # loads HiGHS

        splicer = Splicer(self.objective, self.rules, self.stretches, self.finest)
        typical = np.concatenate([np.full(len(r.periods), r.typical_price) for r in self.rules])
        radius = 0.04 * centre + 0.01 * typical if is_warm else 0.25 * typical
        path, bound, lowest = tried
        best, prices, nudges = None, centre, 0
        for number in range(MOST_TRIALS):
            if bound <= to_beat or (centre > _HOPELESS * typical).any():
                break
            splicer.add(path)
            blend = splicer.blend(np.maximum(centre - radius, 0), centre + radius)
            radius = np.where(blend.at_edge, 3 * radius, radius)
            is_stuck, prices = np.allclose(blend.prices, prices, rtol=1e-6, atol=0), blend.prices
            if blend.value >= lowest - self.accepted_loss / 2 or number == MOST_TRIALS - 1:
                if spliced := splicer.splice(self.accepted_loss / 2):
                    best = self._priced(spliced.values, spliced.extras)
                enough = lowest - self.accepted_loss * (1 + nudges / 2)
                if nudges == _MOST_NUDGES or (best and best.objective >= enough):
                    break
                # The blend cannot be had as one path, so offer others from either side of it.
                if is_stuck or not best:
                    side = -1 if best and nudges % 2 else 1
                    prices, nudges = prices * (1 + side * 0.001 * 2**nudges), nudges + 1
            if (next_tried := self._trial(prices)) is None:
                break
            path, bound = next_tried[0], min(bound, next_tried[1])
            if next_tried[2] < lowest:
                centre, lowest = prices, next_tried[2]
        is_hopeless = best is None and (centre > _HOPELESS * typical).any()
        return Outcome(best, bound, self._by_rule(centre), path if is_hopeless else None)

    def _by_rule(self, prices: Floats) -> dict[str, Floats]:
        ends = np.cumsum([len(rule.periods) for rule in self.rules], dtype=np.int64)
        return {r.name: part for r, part in zip(self.rules, np.split(prices, ends), strict=False)}

    def _priced(self, values: Values, extras: Mapping[Extra, Floats]) -> Priced:
        return Priced(values, extras, self.objective.by_step(values, extras))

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
