"""The prices that an operator expects, from those that are already known."""

from typing import Literal

import numpy as np

from h2desk.common import Floats
from h2desk.components.problem import Problem
from h2desk.contracts.market import MarketView, earlier_spot_eur_per_mwh
from h2desk.contracts.prices import Prices
from h2desk.series.forecast import forecast

HISTORY_HOURS = 8760


def known_prices(problem: Problem) -> tuple[Floats, int]:
    """Up to a year of spot prices before the timeline, then its own; and where its own begin."""
    earlier = earlier_spot_eur_per_mwh(problem.case, HISTORY_HOURS)
    return np.concatenate([earlier, problem.prices["spot"]]), len(earlier)


class Forecaster:
    def __init__(self, problem: Problem) -> None:
        self._method: Literal["naive", "arima"] = (
            "arima" if problem.project.dispatch.forecast == "arima" else "naive"
        )
        self._problem = problem
        self._step_minutes = problem.calendar.step_minutes
        self._known, self._offset = known_prices(problem)
        self.title = "ARIMA" if self._method == "arima" else "naive"
        self.decided_on = problem.prices["spot"].copy()
        """For each step, the last forecast that covered it."""
        self.notes: list[str] = []
        if self._offset < 1440 // self._step_minutes:
            self.notes.append(
                "The price series has no earlier day to forecast from, so the prices of the first "
                "day are taken as known."
            )

    def prices(self, start: int, stop: int) -> Floats:
        """For the steps from `start` to `stop`, from prices before `start` alone."""
        now = self._offset + start
        seen = max(now, 1440 // self._step_minutes)
        expected = self._known[now:seen][: stop - start]
        if missing := stop - start - len(expected):
            ahead = forecast(self._known[:seen], missing, self._step_minutes, self._method)
            expected = np.concatenate([expected, ahead])
        self.decided_on[start:stop] = expected
        return expected

    def prices_in(self, start: int, stop: int) -> Prices:
        """Every price of those steps, as it follows from the forecast."""
        problem, spot = self._problem, self.prices(start, stop)
        return problem.prices_in(
            MarketView(problem.case, slice(start, stop), forecast_eur_per_mwh=spot)
        )
