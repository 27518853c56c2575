"""Rechecks a schedule against the inputs in plain NumPy. It shares no code with the blocks."""

from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.certification import (
    certify,
    cheap_steps,
    matching_intervals,
    zone_allowance_mwh,
)
from h2desk.dispatch.problem import Problem
from h2desk.dispatch.schedule import Schedule
from h2desk.errors import SolveError
from h2desk.plant.ageing import stress, wear
from h2desk.plant.plant import OFF, ON, STANDBY
from h2desk.series.calendar import Periods

RELATIVE_TOLERANCE = 2e-5


def audit(problem: Problem, schedule: Schedule) -> None:
    """Raises `SolveError` at the first rule that the schedule breaks."""
    auditor = _Auditor(problem, schedule)
    auditor.check_shape()
    auditor.check_electrolyser()
    auditor.check_hydrogen()
    auditor.check_offtake()
    auditor.check_power()
    auditor.check_ageing()


@dataclass
class _Auditor:
    problem: Problem
    s: Schedule

    def __post_init__(self) -> None:
        self.plant, self.calendar = self.problem.plant, self.problem.calendar
        self.hours = self.calendar.step_hours
        self.mw = RELATIVE_TOLERANCE * (1 + self.plant.electrolyser.capacity_mw)
        self.kg = RELATIVE_TOLERANCE * (1 + self.plant.full_load_kg_per_hour)

    def require(
        self,
        rule: str,
        excess: np.ndarray,
        allowed: np.ndarray | float = 0.0,
        periods: Periods | None = None,
    ) -> None:
        broken = np.flatnonzero(excess > allowed)
        if broken.size:
            step = broken[0] if periods is None else periods.edges[broken[0]]
            raise SolveError(
                f"The schedule failed its audit and is not shown: it breaks {rule} on "
                f"{self.calendar.local_time(step):%d %b %Y at %H:%M}, by "
                f"{float(excess[broken[0]]):,.6g}. Try the other solver method under Dispatch "
                "settings, and please report this."
            )

    def check_shape(self) -> None:
        s, problem = self.s, self.problem
        arrays = [
            s.state, s.stack_mw, s.idle_mw, s.compressor_mw, s.production_kg_per_hour, s.level_kg,
            s.degradation, *s.delivered_kg_per_hour.values(), *s.curtailed_mw.values(),
        ]  # fmt: skip
        whole = (
            all(
                array.shape == (len(self.calendar),) and np.isfinite(array).all()
                for array in arrays
            )
            and np.isin(s.state, (OFF, STANDBY, ON)).all()
            and s.delivered_kg_per_hour.keys() == {demand.path for demand in problem.demands}
            and s.curtailed_mw.keys() == {x.path for x in problem.sources if x.curtailable}
        )
        if not whole:
            raise SolveError("The schedule does not belong to these inputs. Run the project again.")

    def check_electrolyser(self) -> None:
        s, plant, e = self.s, self.plant, self.plant.electrolyser
        on, before = s.state == ON, np.concatenate([[plant.first_state], s.state[:-1]])
        cold, hot = on & (before == OFF), on & (before == STANDBY)
        self.require("the rule against off to standby", (s.state == STANDBY) & (before == OFF))
        self.require("the absence of standby", (s.state == STANDBY) & (not e.has_standby))
        self.require("must-run", ~on & e.must_run)
        if e.max_cold_starts is not None:
            windows = self.calendar.windows(e.cold_start_window_hours)
            self.require(
                "the cap on cold starts", windows.sum(cold) - e.max_cold_starts, 0, windows
            )

        minutes = self.calendar.step_minutes
        steps = np.arange(len(on))
        since_cold = (steps - np.maximum.accumulate(np.where(cold, steps, -(10**9)))) * minutes
        starting = np.clip(e.cold_start_minutes - since_cold, 0, minutes) / minutes
        starting += hot * e.hot_start_minutes / minutes
        self.require("the start time", (starting > 0) & ~on)
        running = on - starting
        waiting_mw = plant.standby_mw * (s.state == STANDBY) + plant.off_mw * (s.state == OFF)
        self.waiting_mw = waiting_mw
        idle_mw = waiting_mw + plant.starting_mw * starting
        self.require("the idle consumption", np.abs(s.idle_mw - idle_mw), self.mw)

        full_mw = plant.stack_mw * running
        self.require("the capacity", s.stack_mw - full_mw, self.mw)
        self.require(
            "the minimum load", e.minimum_load_percent / 100 * full_mw - s.stack_mw, self.mw
        )
        load, output = s.stack_mw / np.maximum(full_mw, 1e-12), np.empty(len(on))
        self.epochs = Periods.where_changes(s.degradation.view(np.int64))
        for epoch in range(len(self.epochs)):
            span = self.epochs.steps(epoch)
            curve = plant.curve(float(s.degradation[span.start]))
            output[span] = np.interp(load[span], curve.load, curve.output) * full_mw[span]
        self.require("the production curve", np.abs(s.production_kg_per_hour - output), self.kg)

    def check_hydrogen(self) -> None:
        s, storage = self.s, self.problem.project.storage
        slack = self.kg + 1e-9 * storage.total_kg
        inflow = np.diff(s.level_kg, prepend=storage.start_kg) / self.hours
        delivered = sum(s.delivered_kg_per_hour.values())
        self.require(
            "the hydrogen balance", np.abs(s.production_kg_per_hour - delivered - inflow), slack
        )
        self.require(
            "the storage capacity", np.maximum(-s.level_kg, s.level_kg - storage.total_kg), slack
        )
        for sign, rate in zip((1, -1), storage.rates_kg_per_hour, strict=True):
            if rate is not None:
                self.require("the storage rate", sign * inflow - rate, slack)
        if storage.end_level == "at_least_start":
            last = np.arange(len(inflow)) == len(inflow) - 1
            self.require("the end level", last * (storage.start_kg - s.level_kg), slack)
        all_of_it = self.plant.compressor.compresses == "all"
        compressed = s.production_kg_per_hour if all_of_it else np.maximum(inflow, 0)
        expected_mw = compressed * self.plant.compressor_mwh_per_kg
        self.require("the compressor's consumption", np.abs(s.compressor_mw - expected_mw), self.mw)

    def check_offtake(self) -> None:
        for demand in self.problem.demands:
            rate, rule = self.s.delivered_kg_per_hour[demand.path], f"offtake '{demand.title}'"
            self.require(rule, np.maximum(-rate, rate - demand.most_kg_per_hour), self.kg)
            surplus = demand.periods.sum(rate) * self.hours - demand.due_kg
            slack = self.kg + 1e-7 * demand.due_kg
            if demand.firm:
                self.require(rule, -surplus, slack, demand.periods)
            if not demand.open_ended:
                self.require(rule, surplus, slack, demand.periods)

    def check_power(self) -> None:
        s, grid, years = self.s, self.problem.project.grid, self.calendar.years
        load = s.stack_mw + s.idle_mw + s.compressor_mw
        imported, bought, renewable = load.copy(), load.copy(), np.zeros(len(load))
        for source in self.problem.sources:
            curtailed = s.curtailed_mw.get(source.path, np.zeros(len(load)))
            rule = f"the curtailment of '{source.title}'"
            self.require(rule, np.maximum(-curtailed, curtailed - source.available_mw), self.mw)
            supplied = source.available_mw - curtailed + source.consumption_share * load
            bought -= supplied
            imported -= supplied * source.on_site
            renewable += supplied * source.renewable
        if grid.import_limit_mw is not None:
            self.require("the import limit", imported - grid.import_limit_mw, self.mw)
        if grid.export_limit_mw is not None:
            self.require("the export limit", -imported - grid.export_limit_mw, self.mw)
        if grid.imports != "free":
            allowed = self.waiting_mw * (grid.imports == "standby_only")
            self.require("the rule on spot purchases", bought - allowed, self.mw)
        if grid.no_net_import:
            self.require("no net purchase", years.mean(bought), self.mw, years)
        self.check_certification(load, renewable)

    def check_certification(self, load_mw: Floats, renewable_mw: Floats) -> None:
        case, claimed = self.problem.case, self.s.claimed_mwh
        rules, years, full_mw = (
            case.project.certification,
            self.calendar.years,
            self.problem.full_load_mw,
        )
        intervals = matching_intervals(rules, self.calendar)

        def by_year(values: Floats) -> Floats:
            return np.bincount(years.of_step[intervals.starts], values).astype(float)

        if claimed is not None:
            if claimed.shape != (len(intervals),) or not np.isfinite(claimed).all():
                raise SolveError("The schedule does not belong to these inputs. Run it again.")
            used = intervals.sum(load_mw) * self.hours
            self.require("the matched load", claimed - used, self.mw * intervals.lengths, intervals)
            timely = intervals.sum(renewable_mw + load_mw * cheap_steps(case)) * self.hours
            contracted = np.minimum(
                by_year(np.minimum(claimed, timely)), years.sum(renewable_mw) * self.hours
            )
            unbacked = (
                by_year(claimed) - contracted - zone_allowance_mwh(rules, self.calendar, full_mw)
            )
            self.require("the matching rule", unbacked, self.mw * years.lengths, years)
        if rules.required_percent:
            made = self.s.production_kg_per_hour
            certificate = certify(case, load_mw, renewable_mw, made, full_mw, claimed)
            required = rules.required_percent / 100 * certificate.hydrogen_kg
            short = by_year(required - certificate.certified_kg)
            self.require("the certified share", short, self.kg * years.lengths, years)

    def check_ageing(self) -> None:
        """Each curve must come from a stack at least as worn as it was when the curve was set."""
        s, plant, starts = self.s, self.plant, self.epochs.starts
        if plant.ageing.model == "none":
            self.require("the absence of ageing", np.abs(s.degradation))
            return
        stresses = stress(plant, s.state, s.stack_mw, self.hours)
        true = wear(plant, stresses, self.hours, self.problem.project.lifetime_years).degradation
        self.require("the ageing rule", true[starts] - s.degradation[starts], 1e-6, self.epochs)
