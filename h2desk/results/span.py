"""Some dispatched steps with their money."""

from dataclasses import dataclass
from functools import cached_property

from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.contracts.certification import Certificate
from h2desk.economics.settlement import Settlement, settle


@dataclass(frozen=True, eq=False)
class Span:
    flows: Flows

    @property
    def problem(self) -> Problem:
        return self.flows.problem

    @property
    def schedule(self) -> Schedule:
        return self.flows.schedule

    @property
    def certificate(self) -> Certificate:
        return self.flows.certificate

    @cached_property
    def settlement(self) -> Settlement:
        return settle(self.flows, self.problem.prices)
