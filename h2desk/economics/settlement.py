"""The money that a schedule earns and pays in each step, at the contracts' own prices."""

from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats
from h2desk.components.balances import Load
from h2desk.components.flows import Flows
from h2desk.components.money import Group, Line
from h2desk.components.problem import Problem
from h2desk.components.registry import components, flows_of
from h2desk.components.schedule import Schedule
from h2desk.components.supply.curtailment import best_curtailment_mw
from h2desk.contracts.prices import Prices


@dataclass(frozen=True, eq=False)
class Settlement:
    lines: tuple[Line, ...]

    def eur(self, *groups: Group) -> Floats:
        """The sum in each step of these groups, or of all lines."""
        chosen = (line.eur for line in self.lines if not groups or line.group in groups)
        return sum(chosen, np.zeros_like(self.lines[0].eur))

    @property
    def operating_profit_eur(self) -> float:
        return float(self.eur().sum())


def settle(flows: Flows, prices: Prices) -> Settlement:
    """`prices` are the problem's own, or those of a later repeat of the dispatched years."""
    parts = components(flows.problem.project)
    return Settlement(tuple(line for part in parts for line in part.lines(flows, prices)))


def settle_without_hydrogen(
    problem: Problem, prices: Prices, existing_only: bool = False
) -> Settlement:
    """What the PPAs and own generators, or the existing generators alone, would earn and cost.

    All their power is sold. What the connection cannot carry is lost, even if not curtailable.
    Like the plant's schedule, curtailment is decided on the problem's own prices.
    """
    sources = tuple(s for s in problem.sources if s.existing or not existing_only)
    left_out = {s.path for s in problem.sources} - {s.path for s in sources}
    parts = [c for c in components(problem.project) if c.stands_alone and c.path not in left_out]
    alone = replace(problem, sources=sources)
    schedule = Schedule(best_curtailment_mw(alone, problem.prices, Load(0.0)))
    flows = flows_of(alone, schedule, parts)
    if (limit := problem.project.grid.export_limit_mw) is not None:
        total = flows.power.supply_mw("on_site")
        kept = np.minimum(total, limit) / np.maximum(total, 1e-12)
        spilled = {
            f"{s.path}.curtailed_mw": s.available_mw - kept * flows.power.supplied_mw[s.path]
            for s in sources
            if s.on_site
        }
        flows = flows_of(alone, Schedule(spilled), parts)
    return Settlement(tuple(line for part in parts for line in part.lines(flows, prices)))
