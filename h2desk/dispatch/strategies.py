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
    needs_proof: bool = True,
) -> Schedule:
    """The schedule by the project's strategy. If `informed`, real prices replace any forecast.

    Unless it `needs_proof`, a quicker method may be taken although it proves no gap.
    """
    settings, hints = problem.project.dispatch, {} if hints is None else hints
    forecaster = Forecaster(problem) if problem.uses_forecast and not informed else None
    schedule = None
    if settings.strategy == "threshold":
        schedule = bid(problem, forecaster, progress)
    elif settings.method == "fast":
        from h2desk.dispatch.levels.strategy import by_levels  # loads Numba, which is slow

        schedule = by_levels(problem, forecaster, progress, hints, needs_proof)
    if schedule is None:
        from h2desk.dispatch.programs import by_programs  # and so is Pyomo

        schedule = by_programs(problem, forecaster, progress, hints)
    if forecaster is None:
        return schedule
    return replace(
        schedule,
        method=f"{schedule.method}, on {forecaster.title} forecasts",
        objective_eur=None,
        forecast_eur_per_mwh=forecaster.decided_on,
        notes=(*schedule.notes, *forecaster.notes),
    )
