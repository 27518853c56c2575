"""The quantities of a result step by step, and two ways to fold them: by duration and by hour."""

from dataclasses import replace

import numpy as np

from h2desk.common import Floats
from h2desk.components.problem import Problem
from h2desk.components.registry import components
from h2desk.components.views import Trace
from h2desk.contracts.market import lifetime_markets
from h2desk.results.span import Span
from h2desk.series.calendar import DAY_SECONDS, Calendar
from h2desk.table import Column


def traces(span: Span) -> dict[str, Trace]:
    """By key and in order; a source or offtake by its path."""
    schedule, flows, spot = span.schedule, span.flows, span.problem.prices["spot"]
    prices = {
        "price": ("Spot price", spot),
        "forecast": ("Forecast price", schedule.forecast_eur_per_mwh),
        "threshold": ("Threshold price", schedule.threshold_eur_per_mwh),
    }
    every = [
        *(
            Trace(key, title, "EUR/MWh", values, 10, "price", key)
            for key, (title, values) in prices.items()
            if values is not None
        ),
        Trace("load", "Power used", "MW", flows.load_mw, 20, "power", "electrolyser", filled=True),
        *(trace for part in components(span.problem.project) for trace in part.traces(flows)),
        Trace("profit", "Operating profit", "EUR", span.settlement.eur(), 100),
    ]
    found: dict[str, Trace] = {}
    for trace in sorted(every, key=lambda trace: trace.place):
        same = found.get(trace.key)
        found[trace.key] = replace(same, values=same.values + trace.values) if same else trace
    return found


def column_of(trace: Trace) -> Column:
    usual = {"kg": 0, "kg/h": 1}.get(trace.unit, 2)
    decimals = usual if trace.decimals is None else trace.decimals
    return Column(trace.title, trace.unit, decimals, trace.values)


def duration_curve(values: Floats, points: int = 1000) -> tuple[Floats, Floats]:
    """The share of the time, from 0 to 1, for which each value is reached; highest first."""
    ordered = np.sort(values[np.isfinite(values)])[::-1]
    if len(ordered) <= points // 2:
        return np.linspace(0, 1, len(ordered) + 1).repeat(2)[1:-1], ordered.repeat(2)
    shares = np.linspace(0, 1, points + 1)
    return shares, ordered[np.minimum((shares * len(ordered)).astype(int), len(ordered) - 1)]


def hour_by_day(values: Floats, calendar: Calendar) -> Floats:
    """A row for each step of the local clock's day, and a column for each day.

    The hour that the clock skips in spring is NaN; the one it repeats holds the mean of both.
    """
    days, step_seconds = len(calendar.days), 60 * calendar.step_minutes
    cell = calendar.local_seconds % DAY_SECONDS // step_seconds * days + calendar.days.of_step
    size = DAY_SECONDS // step_seconds * days
    counts = np.bincount(cell, minlength=size)
    return (np.bincount(cell, values, size) / np.where(counts, counts, np.nan)).reshape(-1, days)


def flow_totals(span: Span) -> dict[str, float]:
    """MWh and kg in a mean year, or over the days dispatched if that is a part of a year."""
    calendar = span.problem.calendar
    rates: dict[str, Floats] = {}
    for part in components(span.problem.project):
        rates |= part.rates(span.flows)
    hours = calendar.step_hours / len(calendar.years)
    return {key: float(rate.sum() * hours) for key, rate in rates.items()}


def lifetime_prices(problem: Problem, key: str) -> Floats:
    """The plain mean of one of the `Prices` in each year of the lifetime, in nominal money."""
    years, views = problem.calendar.years, lifetime_markets(problem.case)
    means = [years.mean(problem.prices_in(view)[key]) for view in views]
    return np.concatenate(means)[: problem.project.lifetime_years]
