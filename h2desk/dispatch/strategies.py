"""Chooses how a problem is dispatched, and says what can be claimed for the schedule."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from h2desk.common import Ints, Progress, no_progress
from h2desk.components.problem import Problem
from h2desk.components.registry import flows_of
from h2desk.components.schedule import Schedule
from h2desk.contracts.market import MarketView
from h2desk.contracts.prices import Prices
from h2desk.dispatch.bidding import bid
from h2desk.dispatch.diagnosis import explain
from h2desk.dispatch.forecasts import Forecaster
from h2desk.dispatch.horizon import Horizon, NoScheduleError
from h2desk.dispatch.model import PlantTemplate
from h2desk.solvers.search import Search
from h2desk.solvers.tiling import Tiling

LOOK_AHEAD_DAYS = 90
"""Of the yearly windows in which perfect foresight is solved."""
WIDE_GAP_PERCENT = 0.1
SEAM_GAP = 2e-4
"""Yearly windows are given up for one long one if their seams may cost more than this share."""


def dispatch(
    problem: Problem, progress: Progress = no_progress, *, informed: bool = False
) -> Schedule:
    """The schedule by the project's strategy. If `informed`, real prices replace any forecast."""
    settings = problem.project.dispatch
    forecaster = Forecaster(problem) if problem.uses_forecast and not informed else None
    if settings.strategy == "threshold":
        schedule = bid(problem, forecaster, progress)
    else:
        try:
            if settings.strategy == "rolling":
                schedule = _rolling(problem, forecaster, progress)
            else:
                schedule = _perfect_foresight(problem, progress)
        except NoScheduleError as failure:
            progress(0.9, "Looking for the cause")
            raise explain(problem, failure, _search(problem)) from None
    if forecaster is None:
        return schedule
    return replace(
        schedule,
        method=f"{schedule.method}, on {forecaster.title} forecasts",
        objective_eur=None,
        forecast_eur_per_mwh=forecaster.decided_on,
        notes=(*schedule.notes, *forecaster.notes),
    )


def _search(problem: Problem) -> Search:
    settings = problem.project.dispatch
    steps_per_hour = 60 // problem.calendar.step_minutes
    return Search(settings.gap_percent / 100, settings.time_limit_seconds, steps_per_hour)


def _run(
    template: PlantTemplate,
    seams: Ints,
    ends: Ints,
    progress: Progress,
    prices: Callable[[int, int], Prices] | None = None,
) -> tuple[Horizon, Schedule]:
    problem = template.problem
    settings = problem.project.dispatch
    horizon = Horizon(
        template,
        _search(problem),
        settings.method == "exact",
        seams,
        np.minimum(ends, len(problem.calendar)),
        prices or (lambda start, stop: problem.prices.over(slice(start, stop))),
        rolling=settings.strategy == "rolling",
    )
    horizon.run(progress)
    notes = ["The search reached its time limit and kept the best schedule found."]
    return horizon, replace(horizon.schedule(), notes=tuple(notes * horizon.timed_out))


def _rolling(problem: Problem, forecaster: Forecaster | None, progress: Progress) -> Schedule:
    settings, calendar = problem.project.dispatch, problem.calendar
    seams = calendar.windows(settings.step_hours).edges
    ahead = settings.look_ahead_hours
    if settings.step_hours % 24 or ahead % 24:
        ends = seams[1:] + ahead * 60 // calendar.step_minutes
    else:
        days = calendar.days
        ends = days.edges[np.minimum(days.of_step[seams[1:] - 1] + 1 + ahead // 24, len(days))]

    def forecast_prices(start: int, stop: int) -> Prices:
        assert forecaster is not None
        spot = forecaster.prices(start, stop)
        return problem.prices_in(
            MarketView(problem.case, slice(start, stop), forecast_eur_per_mwh=spot)
        )

    horizon, schedule = _run(
        PlantTemplate(problem), seams, ends, progress, forecast_prices if forecaster else None
    )
    notes = schedule.notes
    if horizon.steps_back:
        notes += (
            f"In {horizon.steps_back} of {len(ends)} windows the contracts could no longer be "
            "kept, so earlier hours were planned again with hindsight. A real operator would need "
            "a longer look-ahead or a reserve.",
        )
    method = f"Rolling horizon, {settings.step_hours} h at a time with {ahead} h look-ahead"
    return replace(schedule, method=f"{method} ({settings.method})", notes=notes)


def _perfect_foresight(problem: Problem, progress: Progress) -> Schedule:
    calendar, template = problem.calendar, PlantTemplate(problem)
    exact = problem.project.dispatch.method == "exact"
    stores = problem.project.storage.total_kg > 0
    ahead = LOOK_AHEAD_DAYS * 1440 // calendar.step_minutes
    if problem.plant.ageing.model != "none":
        seams = calendar.months.edges
        year_ends = calendar.years.edges[calendar.years.of_step[seams[:-1]] + 1]
        ends = np.maximum(year_ends, seams[1:] + ahead)
        schedule = _run(template, seams, ends, progress)[1]
        return replace(
            schedule, method="Perfect foresight, planned anew each month as the stack ages"
        )

    if len(calendar.years) > 1 and not exact:
        seams = calendar.years.edges
        horizon, schedule = _run(
            template, seams, seams[1:] + ahead // (1 if stores else 30), progress
        )
        bound, objective = _proven_bound(horizon), horizon.objective_eur
        if bound - objective - horizon.repair_loss_eur <= SEAM_GAP * _stake_eur(problem, schedule):
            method = "Perfect foresight (fast: relaxed and repaired, in yearly windows)"
            return _bounded(problem, replace(schedule, method=method), bound)
    whole = np.array([0, len(calendar)])
    horizon, schedule = _run(template, whole, whole[1:], progress)
    method = "exact: one mixed-integer program" if exact else "fast: relaxed and repaired"
    schedule = replace(schedule, method=f"Perfect foresight ({method})")
    return _bounded(problem, schedule, horizon.bound_eur)


def _stake_eur(problem: Problem, schedule: Schedule) -> float:
    """What a gap is measured against. The profit alone may happen to be near zero."""
    power = np.abs(flows_of(problem, schedule).load_mw * problem.prices["spot"]).sum()
    power *= problem.calendar.step_hours
    return max(abs(schedule.objective_eur or 0.0), float(power), 1.0)


def _bounded(problem: Problem, schedule: Schedule, bound_eur: float) -> Schedule:
    gap_eur = max(bound_eur - (schedule.objective_eur or 0.0), 0.0)
    gap_percent, notes = 100 * gap_eur / _stake_eur(problem, schedule), schedule.notes
    if gap_percent > max(WIDE_GAP_PERCENT, problem.project.dispatch.gap_percent):
        notes += (
            f"A better schedule may exist, by at most {gap_eur:,.0f} EUR ({gap_percent:.2f}%). The "
            "exact method under Dispatch settings, given time, narrows this.",
        )
    proven = None if problem.undercounts_certified_kg else gap_percent
    return replace(schedule, bound_eur=bound_eur, gap_percent=proven, notes=notes)


def _proven_bound(horizon: Horizon) -> float:
    """The windows' row prices, joined end to end, bound the optimum of the whole timeline."""
    program = Tiling(horizon.template, horizon.template.window).program()
    duals = np.zeros(len(program.row_lower))
    for name, rows in program.row_names.items():
        duals[rows] = horizon.duals.get(name, 0.0)
    return program.dual_bound(duals)
