"""The best plan on given curves: over each tier, and over which months keep the emission limit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.components.schedule import Schedule
from h2desk.dispatch.levels.planner import Planner
from h2desk.dispatch.levels.terms import LOAD, Choice, Terms
from h2desk.dispatch.planning import Hints, replacement_eur_per_kg
from h2desk.periods import Periods
from h2desk.solvers.pricing import Outcome, Priced, Pricing
from h2desk.solvers.totals import Amount, Extra

_STRETCHES_PER_YEAR = 120
_SMALL_STORE = 0.15
"""Periods are chosen one by one only if the store holds less than this share of their output."""
_MOST_ROUNDS = 3
_TRESPASS = 10.0
"""While a choice is only being tried, its limit may be passed at this many typical prices."""


@dataclass(frozen=True, eq=False)
class Found:
    schedule: Schedule
    """With its objective, and its bound."""
    is_proven: bool
    """Whether that bound holds for all schedules, not only for those with the same choices."""


@dataclass(frozen=True, eq=False)
class Chooser:
    planner: Planner
    degradation: Floats
    gap: float
    """To aim for, as a share."""
    hints: Hints

    @cached_property
    def terms(self) -> Terms:
        plant, epochs = self.planner.problem.plant, Periods.where_changes(self.degradation)
        new = plant.new_curve.output
        least_lost = [
            (plant.curve(worn).output[new > 0] / new[new > 0]).max()
            for worn in self.degradation[epochs.starts]
        ]
        return Terms(self.planner.numbers, np.array(least_lost)[epochs.of_step])

    def best(self) -> Found | None:
        options, problem = self.terms.options().values(), self.planner.problem
        several = any(len(periods) > 1 and len(values) > 1 for periods, values in options)
        best, bound, is_proven = self._by_period() if several else (*self._of_all(), True)
        if best is None:
            return None
        matched = None
        if problem.reckons_with_matching:
            matched = (LOAD - self.terms.unmatched).by_step(best.values, best.extras)
        schedule = self.planner.schedule(best.values, self.degradation, problem.prices, matched)
        if schedule is None:
            return None
        return Found(replace(schedule, objective_eur=best.objective, bound_eur=bound), is_proven)

    def _of_all(self) -> tuple[Priced | None, float]:
        """The choice that was best last time goes first, since it cuts the others short."""
        choices, first = self.terms.uniform_choices(), self.hints.get("choice")
        best, bound = None, -np.inf
        for choice in sorted(choices, key=lambda choice: _name(choice) != first):
            found = self._solved(choice, best.objective if best else -np.inf)
            bound = max(bound, found.bound)
            if found.best and (best is None or found.best.objective > best.objective):
                best, self.hints["choice"] = found.best, _name(choice)
        return best, bound

    def _by_period(self) -> tuple[Priced | None, float, bool]:
        """Try each value in all periods, and take for each period the one that did best there.

        Then judge the values taken by how they did together, until that changes no choice.
        """
        problem, numbers = self.planner.problem, self.planner.numbers
        (key, (periods, values)), *others = self.terms.options().items()
        if others:
            return None, -np.inf, False
        trespass = Extra(periods, periods.lengths * problem.plant.most_mw * numbers.hours)
        tried: list[tuple[Ints, Outcome]] = []
        for number, choice in enumerate(self.terms.uniform_choices()):
            found = self._solved(choice, trespass=(key, trespass))
            if number == 0 and found.best and not found.prices[key].any():
                return found.best, found.bound, True  # the best value costs nothing anywhere
            if (
                problem.project.storage.total_kg
                > _SMALL_STORE * numbers.most_kg * periods.lengths.mean()
            ):
                return None, -np.inf, False
            tried.append((np.full(len(periods), number), found))
        best: Outcome | None = None
        for _ in range(_MOST_ROUNDS):
            scores = np.full((len(values), len(periods)), -np.inf)
            prices = next((found.prices for _, found in reversed(tried) if found.best), {})
            if best is None and tried[0][1].best:
                prices = tried[0][1].prices
            for picked, found in tried:
                if found.best:
                    choice = {key: np.array(values)[picked][periods.of_step]}
                    own = self._scores(choice, found.best, periods, prices)
                    scores[picked, np.arange(len(periods))] = own
            picked = np.where(np.isfinite(scores).any(axis=0), scores.argmax(axis=0), -1)
            if any((picked == earlier).all() for earlier, _ in tried[len(values) :]):
                break
            found = self._solved({key: np.array(values)[picked][periods.of_step]})
            tried.append((picked, found))
            if found.best and not (
                best and best.best and best.best.objective >= found.best.objective
            ):
                best = found
        return (best.best, best.bound, False) if best else (None, -np.inf, False)

    def _scores(
        self, choice: Choice, plan: Priced, periods: Periods, prices: dict[str, Floats]
    ) -> Floats:
        """What a plan earns in each period, with what it leaves the others at its price."""
        problem, earned = self.planner.problem, plan.earned
        for rule in self.terms.objective_and_rules(choice)[1]:
            if len(rule.periods) < len(periods) and rule.name in prices:
                price = prices[rule.name][rule.periods.of_step]
                earned = earned + price * rule.amount.by_step(plan.values, plan.extras)
        levels = np.append(problem.opening_kg, plan.values["level"][periods.edges[1:] - 1])
        return periods.sum(earned) + np.diff(levels) * replacement_eur_per_kg(
            problem, problem.prices
        )

    def _solved(
        self, choice: Choice, to_beat: float = -np.inf, trespass: tuple[str, Extra] | None = None
    ) -> Outcome:
        planner, calendar = self.planner, self.planner.problem.calendar
        objective, rules = self.terms.objective_and_rules(choice)
        for number, rule in enumerate(rules):
            if trespass and rule.name == trespass[0]:
                beyond = Amount.of(trespass[1])
                rules[number] = replace(rule, amount=rule.amount + beyond)
                objective -= beyond * (_TRESPASS * rule.typical_price)
        stretches, days = calendar.windows(1), calendar.days
        if len(days) > 20:
            every = max(min(len(days), 365) // _STRETCHES_PER_YEAR, 1)
            stretches = Periods(np.append(days.starts[::every], len(calendar)))
        outlook = planner.whole(self.degradation)
        pricing = Pricing(
            lambda amount: planner.plan(outlook, amount, self.gap),
            objective,
            rules,
            stretches,
            calendar.windows(1),
            2 * self.gap * planner.step_eur * len(calendar),
        )
        key = f"prices {_name(choice)} {bool(trespass)}"
        found = pricing.run(self.hints.get(key, {}), to_beat)
        self.hints[key] = found.prices
        return found


def _name(choice: Choice) -> str:
    return str([np.unique(values).tolist() for values in choice.values()])
