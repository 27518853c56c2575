"""The store and the compressor."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, Var

from h2desk.dispatch.frame import Frame
from h2desk.dispatch.window import Window


def add_storage(frame: Frame) -> Any:
    """Adds `level_kg`, and `inflow` in kg/h: level[t] = level[t-1] + inflow Δt."""
    storage, steps, size = frame.problem.project.storage, frame.steps, frame.size("storage")
    b = frame.block("storage")
    if not storage.total_kg:
        b.level_kg = Expression(steps, initialize=0.0)
        b.inflow = Expression(steps, initialize=0.0)
        return b
    b.level_kg = Var(steps, bounds=(0, storage.total_kg))
    b.capacity = Constraint(steps, rule=lambda _, t: b.level_kg[t] <= storage.total_kg * size)

    def level_before(t: int) -> Any:
        return frame.before(b.level_kg, t) + frame.first[t] * storage.start_kg * size

    b.inflow = Expression(steps, rule=lambda _, t: (b.level_kg[t] - level_before(t)) / frame.hours)
    if storage.end_level == "at_least_start":
        last = len(frame.problem.calendar) - 1
        ends = frame.per_step(lambda w: np.arange(w.start, w.stop) == last)
        b.end_level = Constraint(
            steps, rule=lambda _, t: b.level_kg[t] >= ends[t] * storage.start_kg * size
        )
    if frame.problem.project.dispatch.strategy == "rolling":
        _add_end_value(frame, b)
    return b


def add_rates(frame: Frame, b: Any, inflow: Any) -> None:
    """-most out ≤ inflow ≤ most in."""
    storage, steps = frame.problem.project.storage, frame.steps
    most_in, most_out = storage.rates_kg_per_hour if storage.total_kg else (None, None)
    size = frame.size("storage") if storage.sized_in == "bundles" else 1.0
    if most_in is not None:
        b.most_in = Constraint(steps, rule=lambda _, t: inflow[t] <= most_in * size)
    if most_out is not None:
        b.most_out = Constraint(steps, rule=lambda _, t: inflow[t] >= -most_out * size)


def add_compressor(frame: Frame, b: Any, electrolyser: Any) -> None:
    """Adds `compressor_mw`: consumption x all hydrogen, or x what goes into the store."""
    plant, compressed = frame.problem.plant, electrolyser.kg_per_hour
    if plant.compressor.compresses == "stored" and plant.compressor_mwh_per_kg:
        compressed = _add_charging(frame, b)
    b.compressor_mw = Expression(
        frame.steps, rule=lambda _, t: plant.compressor_mwh_per_kg * compressed[t]
    )


def _add_end_value(frame: Frame, b: Any) -> None:
    """Rewards hydrogen left at the window's end, up to the level at its or the project's start."""
    start_kg = frame.problem.project.storage.start_kg

    def found_kg(window: Window) -> float:
        return max(start_kg, window.earlier(b.level_kg.name, 1))

    closing = frame.per_step(lambda w: np.arange(len(w)) == len(w) - 1)
    b.closing_kg = Expression(frame.steps, rule=lambda _, t: closing[t] * b.level_kg[t])
    b.kept_kg = Var(frame.once, bounds=(0, frame.number(found_kg)))
    b.kept = Constraint(
        frame.once, rule=lambda _, p: b.kept_kg[p] <= frame.window_total(b.closing_kg)
    )
    value = frame.number(lambda w: w.stored_eur_per_kg)
    b.end_value = Expression(frame.once, rule=lambda _, p: value * b.kept_kg[p])
    frame.bonuses.append(b.end_value)


def _add_charging(frame: Frame, b: Any) -> Any:
    """charge = max(inflow, 0). The indicator stops negative prices from paying for more."""
    problem, steps = frame.problem, frame.steps
    most_in, most_out = problem.project.storage.most_kg_per_hour(frame.hours)
    most_in = min(most_in, problem.plant.full_load_kg_per_hour)
    b.charge = Var(steps, bounds=(0, most_in))
    b.charging = Var(steps, within=Binary)
    b.charged = Constraint(steps, rule=lambda _, t: b.charge[t] >= b.inflow[t])
    b.if_charging = Constraint(steps, rule=lambda _, t: b.charge[t] <= most_in * b.charging[t])
    b.not_both = Constraint(
        steps, rule=lambda _, t: b.charge[t] - b.inflow[t] <= most_out * (1 - b.charging[t])
    )
    frame.mark_lazy(b.if_charging, b.not_both)
    return b.charge
