"""The quantities of a result step by step, and two ways to fold them: by duration and by hour."""

from typing import TYPE_CHECKING

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.market import lifetime_markets
from h2desk.dispatch.problem import Problem
from h2desk.plant.ageing import degradation_unit
from h2desk.series.calendar import DAY_SECONDS, Calendar
from h2desk.table import Column

if TYPE_CHECKING:
    from h2desk.studies.run import Result


def traces(result: "Result") -> dict[str, Column]:
    """By key; a source or offtake by its path. What the project does not have is left out."""
    problem, schedule, flows = result.problem, result.schedule, result.flows
    found: dict[str, Column] = {}

    def add(key: str, title: str, unit: str, values: Floats | None, wanted: bool = True) -> None:
        if values is not None and wanted:
            found[key] = Column(title, unit, {"kg": 0, "kg/h": 1}.get(unit, 2), values)

    add("price", "Spot price", "EUR/MWh", problem.prices["spot"])
    add("forecast", "Forecast price", "EUR/MWh", schedule.forecast_eur_per_mwh)
    add("threshold", "Threshold price", "EUR/MWh", schedule.threshold_eur_per_mwh)
    add("load", "Power used", "MW", schedule.load_mw)
    add("stack", "Stack power", "MW", schedule.stack_mw)
    add(
        "compressor", "Compressor", "MW", schedule.compressor_mw, bool(schedule.compressor_mw.any())
    )
    add("idle", "Standby and start power", "MW", schedule.idle_mw, bool(schedule.idle_mw.any()))
    for source in problem.sources:
        add(source.path, f"From {source.title}", "MW", flows.supplied_mw[source.path])
    add("curtailed", "Curtailed", "MW", curtailed_mw(result), bool(schedule.curtailed_mw))
    add("purchase", "Net spot purchase", "MW", flows.net_purchase_mw)
    differs = any(not source.on_site for source in problem.sources)
    add("import", "Net grid import", "MW", flows.net_import_mw, differs)
    add("production", "Hydrogen produced", "kg/h", schedule.production_kg_per_hour)
    for demand in problem.demands:
        add(demand.path, f"To {demand.title}", "kg/h", schedule.delivered_kg_per_hour[demand.path])
    add("level", "In storage", "kg", schedule.level_kg, problem.project.storage.total_kg > 0)
    if (ageing := problem.plant.ageing).model != "none":
        unit = degradation_unit(ageing)
        add("degradation", "Degradation", unit, shown_degradation(flows.wear.degradation, unit))
    add("profit", "Operating profit", "EUR", result.settlement.eur())
    return found


def shown_degradation(degradation: Floats, unit: str) -> Floats:
    """The model counts lost output in per cent, and a column with that unit holds fractions."""
    return degradation / 100 if unit == "%" else degradation


def curtailed_mw(result: "Result") -> Floats:
    return sum(result.schedule.curtailed_mw.values(), np.zeros(len(result.problem.calendar)))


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


def flow_totals(result: "Result") -> dict[str, float]:
    """MWh and kg in a mean year, or over the days dispatched if that is a part of a year."""
    flows, schedule, calendar = result.flows, result.schedule, result.problem.calendar
    rates = {
        **flows.supplied_mw,
        **schedule.delivered_kg_per_hour,
        "bought": np.maximum(flows.net_purchase_mw, 0),
        "sold": np.maximum(-flows.net_purchase_mw, 0),
        "load": schedule.load_mw,
        "compressor": schedule.compressor_mw,
        "production": schedule.production_kg_per_hour,
        "stored": np.maximum(flows.storage_inflow_kg_per_hour, 0),
        "withdrawn": np.maximum(-flows.storage_inflow_kg_per_hour, 0),
    }
    hours = calendar.step_hours / len(calendar.years)
    return {key: float(rate.sum() * hours) for key, rate in rates.items()}


def lifetime_prices(problem: Problem, key: str) -> Floats:
    """The plain mean of one of the `Prices` in each year of the lifetime, in nominal money."""
    years, views = problem.calendar.years, lifetime_markets(problem.case)
    means = [years.mean(problem.prices_in(view)[key]) for view in views]
    return np.concatenate(means)[: problem.project.lifetime_years]
