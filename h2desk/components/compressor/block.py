"""The compressor's power."""

from typing import Any

from pyomo.core import Binary, Constraint, Expression, Var

from h2desk.components.balances import Load
from h2desk.components.frame import PlantFrame


def add_compressor(frame: PlantFrame) -> None:
    """mw = consumption x all hydrogen, or x what goes into the store."""
    b, plant = frame.block("compressor"), frame.problem.plant
    compressed = frame["electrolyser"].kg_per_hour
    if plant.compressor.compresses == "stored" and plant.compressor_mwh_per_kg:
        compressed = _add_charging(frame, b, frame["storage"].inflow)
    b.mw = Expression(frame.steps, rule=lambda _, t: plant.compressor_mwh_per_kg * compressed[t])
    frame.terms.append(lambda t: Load(b.mw[t]))


def _add_charging(frame: PlantFrame, b: Any, inflow: Any) -> Any:
    """charge = max(inflow, 0). The indicator stops negative prices from paying for more."""
    problem, steps = frame.problem, frame.steps
    most_in, most_out = problem.project.storage.most_kg_per_hour(frame.hours)
    most_in = min(most_in, problem.plant.full_load_kg_per_hour)
    b.charge = Var(steps, bounds=(0, most_in))
    b.charging = Var(steps, within=Binary)
    b.charged = Constraint(steps, rule=lambda _, t: b.charge[t] >= inflow[t])
    b.if_charging = Constraint(steps, rule=lambda _, t: b.charge[t] <= most_in * b.charging[t])
    b.not_both = Constraint(
        steps, rule=lambda _, t: b.charge[t] - inflow[t] <= most_out * (1 - b.charging[t])
    )
    frame.mark_lazy(b.if_charging, b.not_both)
    return b.charge
