"""What the plant does in each step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.dispatch.problem import Problem
from h2desk.plant.ageing import Wear, stress, wear
from h2desk.plant.plant import OFF, ON, STANDBY


@dataclass(frozen=True, eq=False)
class Schedule:
    """The decisions. Arrays hold one mean per step unless they say otherwise."""

    state: Ints
    """`OFF`, `STANDBY` or `ON`."""
    stack_mw: Floats
    """Power that makes hydrogen."""
    idle_mw: Floats
    """Power drawn while off, on standby or starting."""
    compressor_mw: Floats
    production_kg_per_hour: Floats
    level_kg: Floats
    """In store at the end of the step."""
    degradation: Floats
    """That from which the step's production curve was derived."""
    delivered_kg_per_hour: dict[str, Floats]
    """By the path of each offtake."""
    curtailed_mw: dict[str, Floats]
    """By the path of each source that can be curtailed."""
    method: str = ""
    """How it was found, in a few words."""
    objective_eur: float | None = None
    """The operating profit as the optimiser counted it."""
    bound_eur: float | None = None
    """No schedule has a higher objective. None where the method proves no bound."""
    gap_percent: float | None = None
    """The distance to that bound, over the operating profit or the value of the power used."""
    claimed_mwh: Floats | None = None
    """Per matching interval, the power matched for certification, where dispatch decides it."""
    forecast_eur_per_mwh: Floats | None = None
    """The spot price on which each step was decided, where that was a forecast."""
    informed_profit_eur: float | None = None
    """Where a forecast was used, what the same strategy earns when it knows the prices."""
    threshold_eur_per_mwh: Floats | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def load_mw(self) -> Floats:
        return self.stack_mw + self.idle_mw + self.compressor_mw


@dataclass(frozen=True, eq=False)
class Flows:
    """What follows from a schedule, step by step."""

    problem: Problem
    schedule: Schedule

    @cached_property
    def supplied_mw(self) -> dict[str, Floats]:
        """By the path of each source, after curtailment."""
        return {
            source.path: source.available_mw
            + source.consumption_share * self.schedule.load_mw
            - self.schedule.curtailed_mw.get(source.path, 0.0)
            for source in self.problem.sources
        }

    def _supply_mw(self, flag: str | None = None) -> Floats:
        chosen = (s for s in self.problem.sources if flag is None or getattr(s, flag))
        return sum((self.supplied_mw[s.path] for s in chosen), np.zeros(len(self.schedule.state)))

    @cached_property
    def renewable_mw(self) -> Floats:
        return self._supply_mw("renewable")

    @cached_property
    def ppa_mw(self) -> Floats:
        return self._supply_mw("is_ppa")

    @cached_property
    def net_import_mw(self) -> Floats:
        """Through the grid connection; exports are negative."""
        return self.schedule.load_mw - self._supply_mw("on_site")

    @cached_property
    def net_purchase_mw(self) -> Floats:
        """On the spot market; sales are negative."""
        return self.schedule.load_mw - self._supply_mw()

    @cached_property
    def storage_inflow_kg_per_hour(self) -> Floats:
        """Outflow is negative."""
        change = np.diff(self.schedule.level_kg, prepend=self.problem.project.storage.start_kg)
        return change / self.problem.calendar.step_hours

    @cached_property
    def shortfall_kg(self) -> dict[str, Floats]:
        """By the path of each offtake, one value per period of its own."""
        shortfalls = {}
        for demand in self.problem.demands:
            delivered = demand.periods.sum(self.schedule.delivered_kg_per_hour[demand.path])
            short = demand.due_kg - delivered * self.problem.calendar.step_hours
            shortfalls[demand.path] = np.where(short > 1e-6 * (1 + demand.due_kg), short, 0.0)
        return shortfalls

    def _starts_from(self, idle: int) -> Bools:
        state = self.schedule.state
        before = np.concatenate([[self.problem.plant.first_state], state[:-1]])
        return (state == ON) & (before == idle)

    @cached_property
    def cold_starts(self) -> Bools:
        return self._starts_from(OFF)

    @cached_property
    def hot_starts(self) -> Bools:
        return self._starts_from(STANDBY)

    @cached_property
    def wear(self) -> Wear:
        plant, hours = self.problem.plant, self.problem.calendar.step_hours
        stresses = stress(plant, self.schedule.state, self.schedule.stack_mw, hours)
        return wear(plant, stresses, hours, self.problem.project.lifetime_years)
