"""The electrolyser, with its states and its ageing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.components.auditor import Auditor
from h2desk.components.balances import Hydrogen, Load, Term
from h2desk.components.component import Component
from h2desk.components.electrolyser.audit import audit_electrolyser
from h2desk.components.flows import Flows
from h2desk.components.money import Group, Line
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.components.views import Node, Say, Total, Trace
from h2desk.contracts.prices import Prices
from h2desk.plant.ageing import StackState, degradation_unit, is_running, shown_degradation
from h2desk.plant.plant import ON, STANDBY, Plant
from h2desk.solvers.window import Record

if TYPE_CHECKING:
    from h2desk.components.frame import PlantFrame


def recorded_state(plant: Plant, record: Record, steps: slice = slice(None)) -> Ints:
    """`OFF`, `STANDBY` or `ON` in some steps of a solved model."""
    standby = record.get("electrolyser.standby")
    on = record["electrolyser.on"][steps] > 0.5
    if not plant.states_matter:  # being on costs nothing, so go by power
        on = record["electrolyser.stack_mw"][steps] > 1e-6 * plant.stack_mw
    return np.where(on, ON, 0 if standby is None else STANDBY * (standby[steps] > 0.5))


class Electrolyser(Component):
    """Its arrays:

    - ``state``: `OFF`, `STANDBY` or `ON`;
    - ``stack_mw``: the power that makes hydrogen, and ``kg_per_hour``: what it makes;
    - ``idle_mw``: the power drawn while off, on standby or starting;
    - ``degradation``: that from which the step's production curve was derived.
    """

    section = "electrolyser"
    needs_model = False

    def check(self, problem: Problem) -> None:
        electrolyser, ageing = problem.plant.electrolyser, problem.plant.ageing
        lowest = electrolyser.table[0][0]
        if electrolyser.curve == "table" and electrolyser.minimum_load_percent < lowest:
            raise self.refusal(
                "minimum_load_percent",
                f"the vendor's table starts at {lowest:g}%. Raise the minimum load, or add a row.",
            )
        needs = {"voltage": ("voltage",), "output": ("voltage", "output")}.get(ageing.replacement)
        if needs and ageing.model not in needs:
            raise self.refusal(
                "ageing.replacement",
                f"this rule needs the ageing model {' or '.join(needs)}. Choose it, or another "
                "rule.",
            )
        floored = ageing.model == "output" and ageing.output_limit_percent < ageing.floor_percent
        if ageing.replacement == "output" and floored:
            raise self.refusal(
                "ageing.output_limit_percent",
                "it is under the lowest output, so it would never be reached. Raise it.",
            )

    def advice(self, problem: Problem) -> Iterator[str]:
        if self.inputs.wear_eur_per_hour and self.project.ageing.replacement != "never":
            yield "Both a wear cost and stack replacements are charged. They may overlap."

    def add_block(self, frame: "PlantFrame") -> None:
        from h2desk.components.electrolyser.block import add_electrolyser

        add_electrolyser(frame)

    def add_rules(self, frame: "PlantFrame") -> None:
        from h2desk.components.electrolyser.cuts import add_cuts

        add_cuts(frame)

    @property
    def decisions(self) -> tuple[str, ...]:
        return "state", "stack_mw", "idle_mw", "kg_per_hour", "degradation"

    def outputs(self) -> list[str]:
        return [*super().outputs(), "electrolyser.kg"]

    def read(self, problem: Problem, record: Record) -> dict[str, np.ndarray]:
        state: dict[str, np.ndarray] = {"electrolyser.state": recorded_state(problem.plant, record)}
        return super().read(problem, record | state)

    def terms(self, problem: Problem, schedule: Schedule) -> Iterator[Term]:
        idle_mw = schedule["electrolyser.idle_mw"]
        yield Load(schedule.stack_mw + idle_mw, idle_mw * (schedule.state != ON))
        yield Hydrogen("made", schedule.production_kg_per_hour)

    def carries(self, flows: Flows) -> StackState:
        return flows.stack_after

    def audit(self, flows: Flows, auditor: Auditor) -> None:
        audit_electrolyser(flows, auditor)

    def lines(self, flows: Flows, prices: Prices) -> Iterator[Line]:
        e, hours = flows.problem.plant.electrolyser, flows.problem.calendar.step_hours
        water = flows.schedule.production_kg_per_hour * hours * e.water_l_per_kg / 1000
        running = (flows.schedule.state == ON) * hours
        costs: list[tuple[Group, str, np.ndarray, str, float]] = [
            ("water", "Water", water, "m³", e.water_eur_per_m3),
            ("starts_and_wear", "Cold starts", 1.0 * flows.cold_starts, "starts", e.cold_start_eur),
            ("starts_and_wear", "Hot starts", 1.0 * flows.hot_starts, "starts", e.hot_start_eur),
            ("starts_and_wear", "Wear", running, "h", e.wear_eur_per_hour),
        ]
        for group, title, volume, unit, price in costs:
            if price:
                yield Line(group, title, -volume * price * prices["cost_index"], volume, unit)

    def traces(self, flows: Flows) -> Iterator[Trace]:
        schedule = flows.schedule
        yield Trace("stack", "Stack power", "MW", schedule.stack_mw, 21)
        if (idle_mw := schedule["electrolyser.idle_mw"]).any():
            yield Trace("idle", "Standby and start power", "MW", idle_mw, 23)
        made = schedule.production_kg_per_hour
        yield Trace(
            "production", "Hydrogen produced", "kg/h", made, 50, "hydrogen", "hydrogen", filled=True
        )
        if (ageing := self.project.ageing).model != "none":
            unit = degradation_unit(ageing)
            worn = shown_degradation(flows.wear.degradation, unit)
            yield Trace("degradation", "Degradation", unit, worn, 70)

    def totals(self, flows: Flows) -> Iterator[Total]:
        state, hours = flows.schedule.state, flows.problem.calendar.step_hours
        running = is_running(flows.problem.plant, state, flows.schedule.stack_mw)
        yield Total("Running", "h", running * hours, 30)
        if (state == STANDBY).any():
            yield Total("Standby", "h", (state == STANDBY) * hours, 31)
        yield Total("Cold starts", "", flows.cold_starts, 32)

    def node(self, say: Say) -> Node:
        most = say(Plant.of(self.project).full_load_kg_per_hour, "kg/h", 0)
        details = [f"{say(self.inputs.capacity_mw, 'MW', None)}, up to {most}"]
        amounts = [("Plant uses", "load", "MWh"), ("Makes", "production", "kg")]
        return Node(
            self.path, "Electrolyser", "electrolyser", "electrolyser", details, amounts, "load"
        )

    def rates(self, flows: Flows) -> dict[str, Floats]:
        return {"load": flows.load_mw, "production": flows.schedule.production_kg_per_hour}
