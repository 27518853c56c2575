"""The hydrogen store."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from h2desk.common import Floats
from h2desk.components.auditor import Auditor
from h2desk.components.balances import Hydrogen, Term
from h2desk.components.component import Component
from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.components.views import Node, Say, Total, Trace

if TYPE_CHECKING:
    from h2desk.components.frame import PlantFrame


def inflow_kg_per_hour(problem: Problem, schedule: Schedule) -> Floats:
    """Outflow is negative."""
    return np.diff(schedule.level_kg, prepend=problem.opening_kg) / problem.calendar.step_hours


class Store(Component):
    """Its array ``level_kg`` is what it holds at the end of each step."""

    section = "storage"
    needs_model = False
    limits: ClassVar = {
        "most_in": (
            "The electrolyser must run, but makes up to {most:,.0f} kg/h more than can be stored",
            "Add offtake, let the store fill faster, lower the minimum load, or let it stop.",
        ),
        "end_level": (
            "The store ends {most:,.0f} kg under its start level (storage.end_level)",
            "Set the end level free, or lower the start level.",
        ),
    }

    def add_block(self, frame: "PlantFrame") -> None:
        from h2desk.components.storage.block import add_storage

        add_storage(frame)

    def add_rules(self, frame: "PlantFrame") -> None:
        from h2desk.components.storage.block import add_rates

        add_rates(frame)

    @property
    def decisions(self) -> tuple[str, ...]:
        return ("level_kg",)

    def terms(self, problem: Problem, schedule: Schedule) -> Iterator[Term]:
        yield Hydrogen("stored", inflow_kg_per_hour(problem, schedule))

    def carries(self, flows: Flows) -> float:
        return float(np.clip(flows.schedule.level_kg[-1], 0, self.inputs.total_kg))

    def audit(self, flows: Flows, auditor: Auditor) -> None:
        storage, level, slack = self.inputs, flows.schedule.level_kg, auditor.stored_kg
        auditor.require("the storage capacity", np.maximum(-level, level - storage.total_kg), slack)
        inflow = inflow_kg_per_hour(flows.problem, flows.schedule)
        for sign, rate in zip((1, -1), storage.rates_kg_per_hour, strict=True):
            if rate is not None:
                auditor.require("the storage rate", sign * inflow - rate, slack)
        if storage.end_level == "at_least_start":
            last = np.arange(len(level)) == len(level) - 1
            auditor.require("the end level", last * (storage.start_kg - level), slack)

    def traces(self, flows: Flows) -> Iterator[Trace]:
        if self.inputs.total_kg:
            level = flows.schedule.level_kg
            yield Trace("level", "In storage", "kg", level, 60, "storage", "storage", filled=True)

    def totals(self, flows: Flows) -> Iterator[Total]:
        if self.inputs.total_kg:
            delivered = flows.hydrogen.total("delivered") * flows.problem.calendar.step_hours
            yield Total("Hydrogen delivered", "kg", delivered, 11)
            yield Total("In storage at the end", "kg", flows.schedule.level_kg, 12, is_level=True)

    def node(self, say: Say) -> Node:
        storage = self.inputs
        size = say(storage.total_kg, "kg", 0) if storage.total_kg else "None"
        if storage.total_kg and storage.sized_in == "bundles":
            size += f", {storage.bundles} bundle{'s' * (storage.bundles > 1)}"
        return Node(
            self.path, "Storage", "storage", "storage", [size],
            [("In", "stored", "kg"), ("Out", "withdrawn", "kg")], "stored", "withdrawn",
            present=storage.total_kg > 0,
        )  # fmt: skip

    def rates(self, flows: Flows) -> dict[str, Floats]:
        inflow = inflow_kg_per_hour(flows.problem, flows.schedule)
        return {"stored": np.maximum(inflow, 0), "withdrawn": np.maximum(-inflow, 0)}
