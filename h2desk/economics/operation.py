"""What operating the plant makes, earns and pays in each year of its lifetime."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.components.flows import Flows
from h2desk.components.money import GROUPS, Group
from h2desk.contracts.market import lifetime_markets
from h2desk.economics.costs import cost_index
from h2desk.economics.repeats import Repeats
from h2desk.economics.settlement import settle, settle_without_hydrogen


@dataclass(frozen=True, eq=False)
class Operation:
    """Each array has one value per lifetime year. Money is nominal, and costs are negative."""

    eur: dict[Group, Floats]
    hydrogen_kg: Floats
    """Produced."""
    sold_kg: Floats
    power_mwh: Floats
    replacements_eur: Floats
    alone_eur: Floats
    """What the PPAs and own generators would earn with no hydrogen made."""
    alone_support_eur: Floats
    """The part of that which is support."""
    existing_eur: Floats
    """What the existing generators would earn on their own."""
    gas_eur_per_mwh: Floats
    co2_eur_per_t: Floats

    @property
    def consumption_kwh_per_kg(self) -> Floats:
        """Of the whole plant; NaN in a year with no output."""
        return 1000 * self.power_mwh / np.where(self.hydrogen_kg > 0, self.hydrogen_kg, np.nan)


def operate(flows: Flows) -> Operation:
    """Settle each repeat of the schedule at the prices that its contracts give in those years."""
    problem, project = flows.problem, flows.problem.project
    calendar, market = problem.calendar, project.market
    parts: dict[str, list[Floats]] = defaultdict(list)

    def add(key: str, *amounts: Floats, times: float = 1.0) -> None:
        total = sum(map(calendar.years.sum, amounts), np.zeros(len(calendar.years)))
        parts[key].append(total * times / calendar.year_share)

    def lifetime(key: str) -> Floats:
        if key not in parts:
            return np.zeros(project.lifetime_years)
        return np.concatenate(parts[key])[: project.lifetime_years]

    repeats = Repeats(flows)
    for view, repeat in zip(lifetime_markets(problem.case), repeats, strict=True):
        prices, schedule = problem.prices_in(view), repeat.schedule
        lines = settle(repeat, prices).lines
        for group in GROUPS:
            add(group, *(line.eur for line in lines if line.group == group))
        add("hydrogen", schedule.production_kg_per_hour, times=calendar.step_hours)
        add("sold", repeat.hydrogen.total("delivered"), times=calendar.step_hours)
        add("power", repeat.load_mw, times=calendar.step_hours)
        if problem.sources:
            alone = settle_without_hydrogen(problem, prices)
            add("alone", alone.eur())
            add("alone_support", alone.eur("support"))
            if any(source.existing for source in problem.sources):
                if not all(source.existing for source in problem.sources):
                    alone = settle_without_hydrogen(problem, prices, existing_only=True)
                add("existing", alone.eur())
        parts["gas"].append(
            calendar.years.mean(view.price(market.gas_series, market.gas_eur_per_mwh))
        )
        parts["co2"].append(calendar.years.mean(view.co2_eur_per_t))
    stack_eur = project.ageing.replacement_eur_per_mw * project.electrolyser.capacity_mw
    return Operation(
        {group: lifetime(group) for group in GROUPS},
        lifetime("hydrogen"),
        lifetime("sold"),
        lifetime("power"),
        -repeats.replacements() * stack_eur * cost_index(project),
        lifetime("alone"),
        lifetime("alone_support"),
        lifetime("existing"),
        lifetime("gas"),
        lifetime("co2"),
    )
