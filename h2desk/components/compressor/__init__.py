"""The compressor."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from h2desk.common import Floats
from h2desk.components.auditor import Auditor
from h2desk.components.balances import Load, Term
from h2desk.components.component import Component
from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.components.views import Node, Say, Trace
from h2desk.plant.compressor import compressor_kwh_per_kg

if TYPE_CHECKING:
    from h2desk.components.frame import PlantFrame


class Compressor(Component):
    section = "compressor"
    needs_model = False

    def add_block(self, frame: "PlantFrame") -> None:
        from h2desk.components.compressor.block import add_compressor

        add_compressor(frame)

    @property
    def decisions(self) -> tuple[str, ...]:
        return ("mw",)

    def terms(self, problem: Problem, schedule: Schedule) -> Iterator[Term]:
        yield Load(schedule["compressor.mw"])

    def audit(self, flows: Flows, auditor: Auditor) -> None:
        role = "made" if self.inputs.compresses == "all" else "stored"
        compressed = np.maximum(flows.hydrogen.total(role), 0)
        expected_mw = compressed * flows.problem.plant.compressor_mwh_per_kg
        off_by = np.abs(flows.schedule["compressor.mw"] - expected_mw)
        auditor.require("the compressor's consumption", off_by, auditor.mw)

    def traces(self, flows: Flows) -> Iterator[Trace]:
        if (mw := flows.schedule["compressor.mw"]).any():
            yield Trace("compressor", "Compressor", "MW", mw, 22)

    def node(self, say: Say) -> Node:
        work = compressor_kwh_per_kg(self.inputs)
        details = [say(work, "kWh/kg", 2) if work else "None"]
        details += ["Stored hydrogen only"] * (work > 0 and self.inputs.compresses == "stored")
        return Node(
            self.path, "Compressor", "compressor", "compressor", details,
            [("Uses", "compressor", "MWh")], "production", present=work > 0,
        )  # fmt: skip

    def rates(self, flows: Flows) -> dict[str, Floats]:
        return {"compressor": flows.schedule["compressor.mw"]}
