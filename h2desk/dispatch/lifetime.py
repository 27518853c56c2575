"""Dispatches the years after the timeline, each from what the year before left."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Progress
from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.registry import carried, flows_of
from h2desk.components.schedule import Schedule
from h2desk.contracts.certification import cheap_steps, matching_intervals
from h2desk.dispatch.audit import audit
from h2desk.dispatch.forecasts import known_prices
from h2desk.dispatch.planning import Hints, replacement_eur_per_kg, stake_eur
from h2desk.dispatch.strategies import dispatch
from h2desk.errors import ImpossibleError, SolveError

_WORTH_A_LOOK = 0.003
"""Stock is planned across the turn of the year if a full store is worth this share of a year."""
_RESERVES = (0.02, 0.1, 0.3, 1.0)
"""Shares of the store with which an impossible year is tried again."""


def later_flows(first: Flows, later: Sequence[Schedule]) -> Iterator[Flows]:
    """Audits each later year, on the level and state that the year before left."""
    flows = first
    for year, schedule in enumerate(later, len(first.problem.calendar.years)):
        flows = audit(first.problem.later(year, carried(flows)), schedule)
        yield flows


@dataclass
class Lifetime:
    first: Flows
    """Of the timeline. It is planned again only if the year after is impossible otherwise."""
    hints: Hints

    def __post_init__(self) -> None:
        self._timeline = self.first.problem
        self._solved: dict[str, Schedule] = {}

    def dispatch(self, progress: Progress) -> list[Schedule]:
        """The schedule of the timeline, and then that of each later year."""
        timeline, before = self._timeline, self.first
        years = range(len(timeline.calendar.years), timeline.project.lifetime_years)
        schedules, reserve_kg = [before.schedule], self._reserve_kg(years)
        for year in years:
            text = f"Dispatching {timeline.project.timeline.start_year + year}"
            self._progress = _within(progress, years.index(year), len(years), text)
            self._progress(0.0, "")
            problem = timeline.later(year, carried(before))
            try:
                flows, reserve_kg = self._year(problem, reserve_kg * (year < years[-1]))
            except ImpossibleError as error:
                if (mended := self._with_more_stock(before, problem)) is None:
                    raise _in_year(problem, error) from None
                schedules[-1], flows = mended
                reserve_kg = max(reserve_kg, flows.problem.opening_kg)
            except SolveError as error:
                raise SolveError(f"{text}: {error}") from None
            schedules.append(flows.schedule)
            before = flows
        return schedules

    def _reserve_kg(self, years: range) -> float:
        """What to leave in store for the next year: the level between two that are planned as one.

        A year that is planned alone would otherwise empty the store each December.
        """
        timeline = self._timeline
        prices, capacity_kg = timeline.prices, timeline.project.storage.total_kg
        missed = [
            prices[d.path].max() + d.penalty_eur_per_kg for d in timeline.demands if not d.firm
        ]
        worth_eur = capacity_kg * max([replacement_eur_per_kg(timeline, prices), *missed])
        year_eur = stake_eur(timeline, self.first.schedule) / len(timeline.calendar.years)
        if len(years) < 2 or worth_eur < _WORTH_A_LOOK * year_eur:
            return 0.0
        is_idle = not np.ptp(self.first.schedule.level_kg) and not any(
            demand.stepwise or self.first.shortfall_kg[demand.path].any()
            for demand in timeline.demands
        )
        if is_idle:  # buyers who can wait have not needed it
            return 0.0
        two = timeline.later(years[0], carried(self.first), years=2)
        try:
            schedule = dispatch(two, needs_proof=False)
        except (ImpossibleError, SolveError):  # each year by itself will say why
            return 0.0
        return float(np.clip(schedule.level_kg[two.calendar.years.edges[1] - 1], 0, capacity_kg))

    def _year(self, problem: Problem, reserve_kg: float) -> tuple[Flows, float]:
        """And the reserve to ask of the next: less, if this year could not leave it."""
        if reserve_kg > problem.least_closing_kg:
            try:
                return self._solve(replace(problem, reserve_kg=reserve_kg)), reserve_kg
            except ImpossibleError:
                reserve_kg /= 2
        return self._solve(problem), reserve_kg

    def _solve(self, problem: Problem) -> Flows:
        """Years that pose the same problem share one solve."""
        key = _fingerprint(problem)
        if key not in self._solved:
            self._solved[key] = dispatch(
                problem, self._progress, hints=self.hints, needs_proof=False
            )
        return flows_of(problem, self._solved[key])

    def _with_more_stock(self, before: Flows, problem: Problem) -> tuple[Schedule, Flows] | None:
        """The schedule before an impossible year, made to leave enough for it, and that year."""
        storage = problem.project.storage
        levels = sorted({storage.start_kg, *(share * storage.total_kg for share in _RESERVES)})
        levels = [kg for kg in levels if kg > problem.opening_kg + 1e-6]
        if not levels or not self._is_possible(problem, levels[-1]):
            return None
        for kg in levels:
            if self._is_possible(problem, kg):
                try:
                    again = replace(before.problem, reserve_kg=kg)
                    schedule = dispatch(again, hints=self.hints)
                    opening = carried(flows_of(again, schedule))
                    return schedule, self._solve(replace(problem, opening=opening))
                except ImpossibleError:
                    continue
        return None

    def _is_possible(self, problem: Problem, opening_kg: float) -> bool:
        try:
            self._solve(replace(problem, opening={**problem.opening, "storage": opening_kg}))
        except ImpossibleError:
            return False
        return True


def _within(progress: Progress, number: int, count: int, text: str) -> Progress:
    return lambda share, _: progress((number + share) / count, text)


def _in_year(problem: Problem, error: ImpossibleError) -> ImpossibleError:
    year = problem.case.first_year
    return ImpossibleError(
        f"The plant cannot keep its contracts and limits in {problem.calendar.year[0]}, year "
        f"{year + 1} of its life. {error}",
        error.path,
    )


def _fingerprint(problem: Problem) -> str:
    """Of all that can differ between two later years and bears on their schedules."""
    calendar, project, ages = (
        problem.calendar,
        problem.project,
        problem.plant.ageing.model != "none",
    )
    stack = problem.stack_before
    opening = {
        **problem.opening,
        "electrolyser": stack if ages else (stack.state, stack.starting_minutes),
        "storage": round(problem.opening_kg, 6),
    }
    parts: list[np.ndarray] = [
        *problem.prices.arrays.values(),
        *(source.available_mw for source in problem.sources),
        *(part for d in problem.demands for part in (d.rate_kg_per_hour, d.periods.edges)),
        *([problem.start_caps[0].edges] if problem.start_caps else []),
    ]
    if problem.reckons_with_matching:
        parts += [
            matching_intervals(project.certification, calendar).edges,
            cheap_steps(problem.case),
        ]
    if project.dispatch.strategy != "perfect_foresight":
        parts.append(calendar.days.edges)
    if problem.uses_forecast or project.dispatch.strategy == "threshold":
        parts.append(known_prices(problem)[0])
    digest = hashlib.sha256(repr((opening, problem.least_closing_kg)).encode())
    for part in parts:
        digest.update(np.ascontiguousarray(part).data)
    return digest.hexdigest()
