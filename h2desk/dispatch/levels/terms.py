"""Support on hydrogen, and the rules on monthly and yearly totals, as amounts to be priced."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from h2desk.common import LHV_MJ_PER_KG, Floats
from h2desk.contracts.certification import zone_allowance_mwh
from h2desk.contracts.prices import Prices
from h2desk.contracts.support import JUST_BELOW, cap_kg, is_capped, on_certified_only
from h2desk.dispatch.levels.rates import Numbers
from h2desk.periods import Periods
from h2desk.solvers.totals import Amount, Extra, Rule

PROFIT, MADE, LOAD, RENEWABLE = map(Amount.of, ("profit", "made", "load", "renewable"))

Choice = dict[str, Floats]
"""What no price can settle, in each step: under ``clean``, 1 where a month or year keeps the
emission limit, and under each scheme's path, its tier or -1."""


@dataclass(frozen=True, eq=False)
class Terms:
    """For all the problem's steps, on a stack that makes `relative_output` of a new one's."""

    numbers: Numbers
    relative_output: Floats | float = 1.0

    @cached_property
    def _paid(self) -> dict[str, Amount]:
        """By the path of each capped premium that still pays, the kg that it is paid on."""
        problem = self.numbers.problem
        calendar, full_load = problem.calendar, problem.plant.full_load_kg_per_hour
        return {
            path: Amount.of(Extra(calendar.years, cap_kg(support, calendar, full_load)))
            for path, support in problem.supports("fixed_premium", "sliding_premium").items()
            if is_capped(support) and problem.prices[path].any()
        }

    @cached_property
    def intervals(self) -> Periods | None:
        """The months or years in which load is matched, where dispatch must reckon with any."""
        problem, calendar = self.numbers.problem, self.numbers.problem.calendar
        if not problem.reckons_with_matching or self.numbers.is_hourly.all():
            return None
        by_year = problem.project.certification.matching == "yearly"
        return calendar.years if by_year else calendar.months

    @cached_property
    def _by_interval(self) -> Floats:
        return np.where(self.numbers.is_hourly, 0.0, 1.0)

    @cached_property
    def _unmatched_in_intervals(self) -> Amount:
        if (intervals := self.intervals) is None:
            return Amount()
        most_mwh = self.numbers.problem.plant.most_mw * self.numbers.hours
        return Amount.of(Extra(intervals, intervals.sum(self._by_interval) * most_mwh))

    @cached_property
    def unmatched(self) -> Amount:
        hourly = (LOAD - Amount.of("matched")) * self.numbers.is_hourly.astype(float)
        return hourly + self._unmatched_in_intervals

    def _certified(self, choice: Choice) -> Amount:
        """By the hour it is the true rule. Over a longer interval it is the hydrogen less the best
        yield x the unmatched power, which is never more.
        """
        hourly = Amount.of("certified") * self.numbers.is_hourly.astype(float)
        if "clean" not in choice or self.intervals is None:
            return hourly
        output = np.zeros(len(choice["clean"])) + self.relative_output
        best = np.maximum.reduceat(output, self.intervals.starts)[self.intervals.of_step]
        best *= self.numbers.problem.plant.best_kg_per_mwh
        lost = self._unmatched_in_intervals * best
        return hourly + (MADE - lost) * (choice["clean"] * self._by_interval)

    def options(self) -> dict[str, tuple[Periods, list[float]]]:
        """For each key of a `Choice`, the periods in which it is made and its values by rank."""
        problem, options = self.numbers.problem, {}
        if self.intervals and problem.needs_certified_kg:
            is_free = problem.project.certification.required_percent < 100
            options["clean"] = self.intervals, [1.0, 0.0][: 1 + is_free]
        for path, support in problem.supports("carbon_tiers").items():
            if problem.prices[path].any():
                options[path] = problem.calendar.years, [*range(len(support.tiers)), -1.0]
        return options

    def uniform_choices(self) -> list[Choice]:
        """Those that are the same in all periods."""
        options, ones = self.options(), np.ones(len(self.numbers.problem.calendar))
        return [
            {key: value * ones for key, value in zip(options, values, strict=True)}
            for values in product(*(values for _, values in options.values()))
        ]

    def objective_and_rules(self, choice: Choice) -> tuple[Amount, list[Rule]]:
        problem, certified = self.numbers.problem, self._certified(choice)
        prices, years = problem.prices, problem.calendar.years
        objective, rules = PROFIT + premiums(self.numbers, prices, certified), []
        for path, support in problem.supports("fixed_premium", "sliding_premium").items():
            if paid := self._paid.get(path):
                rate = prices[path][years.edges[1:] - 1]
                eligible = certified if on_certified_only(support) else MADE
                objective += paid * rate[years.of_step]
                rules.append(Rule(path, years, eligible - paid, rate.max(), first_price=rate))
        for path, support in problem.supports("carbon_tiers").items():
            if path in choice and (reached := choice[path] >= 0).any():
                limit, credit = np.array(support.tiers)[choice[path].astype(np.int64)].T
                objective += MADE * (reached * credit * prices[path])
                rules.append(
                    self._emission_rule(path, years, JUST_BELOW * limit, reached.astype(float))
                )
        return objective, [*rules, *self._matching_rules(choice, certified), *self._other_rules()]

    @cached_property
    def _eur_per_mwh(self) -> float:
        """A typical price."""
        return max(float(np.abs(self.numbers.problem.prices["spot"]).mean()), 10.0)

    def _emission_rule(
        self, key: str, periods: Periods, limit_kg_per_kg: Floats | float, where: Floats
    ) -> Rule:
        """In MWh that may go unmatched. It bears the key of the choice that brings it."""
        factor = max(self.numbers.problem.project.certification.grid_g_per_kwh, 1e-3)
        room = MADE * (limit_kg_per_kg / factor) - self.unmatched
        return Rule(key, periods, room * where, self._eur_per_mwh)

    def _matching_rules(self, choice: Choice, certified: Amount) -> Iterator[Rule]:
        numbers, problem = self.numbers, self.numbers.problem
        rules, years = problem.project.certification, problem.calendar.years
        if not problem.reckons_with_matching:
            return
        if self.intervals:
            untimely = (LOAD * (~numbers.is_timely).astype(float) - RENEWABLE) * self._by_interval
            covered = self._unmatched_in_intervals - untimely
            yield Rule("timing", self.intervals, covered, self._eur_per_mwh)
            if "clean" in choice and choice["clean"].any():
                limit = rules.limit_g_per_mj * LHV_MJ_PER_KG / 1000
                where = choice["clean"] * self._by_interval
                yield self._emission_rule("clean", self.intervals, limit, where)
        if numbers.is_timely.any():
            allowance = zone_allowance_mwh(rules, problem.calendar, problem.full_load_mw)
            spare = RENEWABLE - LOAD + self.unmatched
            yield Rule("volume", years, spare, self._eur_per_mwh, -allowance)
        if rules.required_percent:
            surplus = certified - MADE * (rules.required_percent / 100)
            yield Rule(
                "required", years, surplus, self._eur_per_mwh / problem.plant.best_kg_per_mwh
            )

    def _other_rules(self) -> Iterator[Rule]:
        problem = self.numbers.problem
        grid = problem.project.grid
        if grid.no_net_import and grid.imports != "none":
            sold = Amount.of("bought") * -1.0
            yield Rule("net import", problem.calendar.years, sold, self._eur_per_mwh)
        if problem.start_caps:
            windows, caps = problem.start_caps
            typical_eur = self._eur_per_mwh * max(problem.plant.most_mw, 1.0)
            yield Rule("starts", windows, Amount.of("cold_starts") * -1.0, typical_eur, -caps)


def premiums(numbers: Numbers, prices: Prices, certified: Amount) -> Amount:
    """Those on hydrogen that have no cap."""
    total = Amount()
    for path, support in numbers.problem.supports("fixed_premium", "sliding_premium").items():
        if not is_capped(support):
            total += (certified if on_certified_only(support) else MADE) * prices[path]
    return total
