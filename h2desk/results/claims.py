"""Works out anew what a saved schedule says of itself, where that needs no solving."""

import numpy as np

from h2desk.common import Floats
from h2desk.components.problem import Problem
from h2desk.dispatch.bidding import thresholds_eur_per_mwh
from h2desk.dispatch.forecasts import Forecaster
from h2desk.dispatch.planning import rolling_windows

UNKNOWN_METHOD = "Read from the file, by a method that cannot be confirmed"


def strategy_prices(problem: Problem) -> dict[str, Floats]:
    """The thresholds and the naive forecast, by their fields in a `Schedule`."""
    settings, calendar, found = problem.project.dispatch, problem.calendar, {}
    bids = settings.strategy == "threshold"
    if bids:
        demand = sum((d.rate_kg_per_hour for d in problem.demands), np.zeros(len(calendar)))
        share = min(demand.mean() / max(problem.plant.full_load_kg_per_hour, 1e-9), 1.0)
        daily, _ = thresholds_eur_per_mwh(problem, share)
        found["threshold_eur_per_mwh"] = daily[calendar.days.of_step]
    if problem.uses_forecast and settings.forecast == "naive":
        days, forecaster = calendar.days.edges, Forecaster(problem)
        seams, ends = (days, days[1:]) if bids else rolling_windows(problem)
        for start, stop in zip(seams[:-1].tolist(), ends.tolist(), strict=True):
            forecaster.prices(start, stop)
        found["forecast_eur_per_mwh"] = forecaster.decided_on
    return found
