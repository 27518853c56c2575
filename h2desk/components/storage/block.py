"""The store's level and rates."""

from typing import Any

import numpy as np
from pyomo.core import Constraint, Expression, Var

from h2desk.components.balances import Hydrogen
from h2desk.components.frame import PlantFrame
from h2desk.solvers.window import Window


def add_storage(frame: PlantFrame) -> None:
    """Adds `level_kg`, and `inflow` in kg/h: level[t] = level[t-1] + inflow Δt."""
    storage, steps, size = frame.problem.project.storage, frame.steps, frame.size("storage")
    b = frame.block("storage")
    frame.terms.append(lambda t: Hydrogen("stored", b.inflow[t]))
    if not storage.total_kg:
        b.level_kg = Expression(steps, initialize=0.0)
        b.inflow = Expression(steps, initialize=0.0)
        return
    b.level_kg = Var(steps, bounds=(0, storage.total_kg))
    b.capacity = Constraint(steps, rule=lambda _, t: b.level_kg[t] <= storage.total_kg * size)

    def level_before(t: int) -> Any:
        return frame.before(b.level_kg, t) + frame.first[t] * frame.problem.opening_kg * size

    b.inflow = Expression(steps, rule=lambda _, t: (b.level_kg[t] - level_before(t)) / frame.hours)
    if least_kg := frame.problem.least_closing_kg:
        last = len(frame.problem.calendar) - 1
        ends = frame.per_step(lambda w: np.arange(w.start, w.stop) == last)
        b.end_level = Constraint(
            steps, rule=lambda _, t: b.level_kg[t] >= ends[t] * least_kg * size
        )
    if frame.problem.project.dispatch.strategy == "rolling":
        _add_end_value(frame, b)


def add_rates(frame: PlantFrame) -> None:
    """-most out ≤ inflow ≤ most in. Stated on what the balance leaves, they often become bounds."""
    storage, steps, b = frame.problem.project.storage, frame.steps, frame["storage"]
    inflow = b.inflow if frame.remainder_is_taken else frame["hydrogen"].surplus
    most_in, most_out = storage.rates_kg_per_hour if storage.total_kg else (None, None)
    size = frame.size("storage") if storage.sized_in == "bundles" else 1.0
    if most_in is not None:
        b.most_in = Constraint(steps, rule=lambda _, t: inflow[t] <= most_in * size)
    if most_out is not None:
        b.most_out = Constraint(steps, rule=lambda _, t: inflow[t] >= -most_out * size)


def _add_end_value(frame: PlantFrame, b: Any) -> None:
    """Rewards hydrogen left at the window's end, up to the level at its or the project's start."""
    problem = frame.problem

    def found_kg(window: Window) -> float:
        before = window.earlier(b.level_kg.name, 1) if window.start else problem.opening_kg
        return max(problem.project.storage.start_kg, before)

    closing = frame.per_step(lambda w: np.arange(len(w)) == len(w) - 1)
    b.closing_kg = Expression(frame.steps, rule=lambda _, t: closing[t] * b.level_kg[t])
    b.kept_kg = Var(frame.once, bounds=(0, frame.number(found_kg)))
    b.kept = Constraint(
        frame.once, rule=lambda _, p: b.kept_kg[p] <= frame.window_total(b.closing_kg)
    )
    value = frame.number(lambda w: w.stored_eur_per_kg)
    b.end_value = Expression(frame.once, rule=lambda _, p: value * b.kept_kg[p])
    frame.bonuses.append(b.end_value)
