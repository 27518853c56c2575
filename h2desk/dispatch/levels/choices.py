"""The best plan on given curves: over each tier, and over which months keep the emission limit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2desk.common import Floats
from h2desk.components.schedule import Schedule
from h2desk.dispatch.levels.planner import Planner
from h2desk.dispatch.levels.terms import LOAD, Choice, Terms
from h2desk.dispatch.planning import Hints, replacement_eur_per_kg
from h2desk.periods import Periods
from h2desk.solvers.pricing import Priced, Pricing
from h2desk.solvers.totals import Amount, Extra

_STRETCHES_PER_YEAR = 120
_SMALL_STORE = 0.15
"""Periods are chosen one by one only if the store holds less than this share of their output."""
_TRESPASS = 30.0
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
        best, bound = None, -np.inf
        for choice in self.terms.uniform_choices():
            found, own_bound = self._solved(choice, best.objective if best else -np.inf)
            bound = max(bound, own_bound)
            if found and (best is None or found.objective > best.objective):
                best = found
        return best, bound

    def _by_period(self) -> tuple[Priced | None, float, bool]:
        """Try each value in all periods, and take for each period the one that did best there."""
        planner, problem = self.planner, self.planner.problem
        (key, (periods, values)), *others = self.terms.options().items()
        if others:
            return None, -np.inf, False
        most_kg = planner.numbers.most_kg * periods.lengths.mean()
        trespass = Extra(periods, periods.lengths * problem.plant.most_mw * planner.numbers.hours)
        scores = np.full((len(values), len(periods)), -np.inf)
        for number, choice in enumerate(self.terms.uniform_choices()):
            found, bound = self._solved(choice, trespass=(key, trespass))
            if found is None:
                continue
            is_kept = found.extras.get(trespass, np.zeros(len(periods))) < 1e-6
            if number == 0 and is_kept.all() and not found.prices[key].any():
                return found, bound, True  # the best value costs nothing anywhere
            if problem.project.storage.total_kg > _SMALL_STORE * most_kg:
                return None, -np.inf, False
            levels = np.append(problem.opening_kg, found.values["level"][periods.edges[1:] - 1])
            stocked = np.diff(levels) * replacement_eur_per_kg(problem, problem.prices)
            scores[number, is_kept] = (periods.sum(found.earned) + stocked)[is_kept]
        picked = np.where(np.isfinite(scores).any(axis=0), scores.argmax(axis=0), -1)
        return *self._solved({key: np.array(values)[picked][periods.of_step]}), False

    def _solved(
        self, choice: Choice, to_beat: float = -np.inf, trespass: tuple[str, Extra] | None = None
    ) -> tuple[Priced | None, float]:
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
            2 * self.gap * planner.step_eur * len(calendar),
        )
        key = f"prices {[set(values.tolist()) for values in choice.values()]} {bool(trespass)}"
        found, bound = pricing.run(self.hints.get(key, {}), to_beat)
        if found:
            self.hints[key] = found.prices
        return found, bound
