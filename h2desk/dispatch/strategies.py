"""Chooses how a problem is dispatched, and says what can be claimed for the schedule."""

from dataclasses import replace

from h2desk.common import Progress, no_progress
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.dispatch.bidding import bid
from h2desk.dispatch.forecasts import Forecaster
from h2desk.dispatch.planning import Hints


def dispatch(
    problem: Problem,
    progress: Progress = no_progress,
    *,
    informed: bool = False,
    hints: Hints | None = None,
) -> Schedule:
    """The schedule by the project's strategy. If `informed`, real prices replace any forecast."""
    settings = problem.project.dispatch
    forecaster = Forecaster(problem) if problem.uses_forecast and not informed else None
    if settings.strategy == "threshold":
        schedule = bid(problem, forecaster, progress)
    else:
        from h2desk.dispatch.programs import by_programs  # loads Pyomo, which is slow

        schedule = by_programs(problem, forecaster, progress, {} if hints is None else hints)
    if forecaster is None:
        return schedule
    return replace(
        schedule,
        method=f"{schedule.method}, on {forecaster.title} forecasts",
        objective_eur=None,
        forecast_eur_per_mwh=forecaster.decided_on,
        notes=(*schedule.notes, *forecaster.notes),
    )
