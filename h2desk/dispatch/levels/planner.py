"""Plans a window of steps by dynamic programming, and turns plans into a schedule."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.components.certification import MATCHED
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.contracts.certification import matching_intervals
from h2desk.contracts.prices import Prices
from h2desk.dispatch.levels import steps as step
from h2desk.dispatch.levels.modes import COLD, OPERATING, SETTLING, Modes
from h2desk.dispatch.levels.pool import Pool
from h2desk.dispatch.levels.rates import Numbers, forgone_eur, shared_out
from h2desk.periods import Periods
from h2desk.plant.plant import OFF, ON
from h2desk.solvers.levels import MARGIN, Chain, TooHardError, best_path
from h2desk.solvers.totals import Amount, Values
from h2desk.solvers.window import Window

SLACK = 50.0
"""The value functions are simplified by this many times a step's share of the gap aimed for. Few
of those errors lie on the path, so the gap comes out near that aim."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """A window, with all that its plan starts from."""

    window: Window
    prices: Prices
    degradation: Floats
    """Of each step's production curve."""
    mode: int
    level_kg: float
    had_kg: float = 0.0
    """The part of the level that a buyer has had already."""
    kept_eur_per_kg: float = 0.0
    """What it is worth to leave the store as full as it was found."""
    is_wary: bool = False
    """Only supply in the same step may be matched, since the year's volume is used up."""


@dataclass(frozen=True, eq=False)
class Planner:
    problem: Problem

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers(self.problem)

    @cached_property
    def modes(self) -> Modes:
        return Modes.of(self.problem)

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.problem)

    @cached_property
    def step_eur(self) -> float:
        """Roughly what is at stake in a step: the power for half the full load."""
        spot = max(float(np.abs(self.problem.prices["spot"]).mean()), 10.0)
        return spot * max(self.problem.full_load_mw, 1e-3) * self.numbers.hours / 2

    def whole(self, degradation: Floats) -> Outlook:
        problem = self.problem
        window, mode = Window(0, len(problem.calendar)), self.modes.mode(problem.stack_before)
        return Outlook(window, problem.prices, degradation, mode, problem.opening_kg)

    def plan(
        self, outlook: Outlook, amount: Amount, gap: float, keep: int | None = None
    ) -> tuple[Values, float] | None:
        """The first `keep` steps of the plan with the highest `amount`, and a bound on the whole.

        Beside the quantities of `Numbers`, the plan has what `schedule` needs.
        """
        window, modes, pool, numbers = outlook.window, self.modes, self.pool, self.numbers
        keep = len(window) if keep is None else keep
        rates, fees, fixed = numbers.rates(window.steps, outlook.prices, amount)
        rates.steps["drawn_eur"] = pool.drawn_eur(outlook.prices)
        if outlook.is_wary:
            rates.steps["is_timely"], rates.steps["keeps_match"] = False, True
        epochs = Periods.where_changes(outlook.degradation)
        rates.steps["curve"] = epochs.of_step
        curves = [
            self.problem.plant.curve(worn).output for worn in outlook.degradation[epochs.starts]
        ]
        site = numbers.site(np.array(curves), pool.drawn_kg, pool.scale_kg)
        rewards, spans, error = step.tabulate(site, rates, modes.kinds)
        chain = self._chain(outlook, rewards, spans, fees)
        places = np.flatnonzero(chain.phases == OPERATING)
        is_cut = bool(pool.demand and window.is_cut(pool.demand.periods))  # so it is only an aim
        stop = int(np.append(places, len(chain.phases) - is_cut)[keep])
        slack_eur = SLACK * gap * self.step_eur
        if (path := best_path(chain, outlook.mode, outlook.level_kg, slack_eur, stop)) is None:
            return None

        places, last = places[:keep], np.append(places[1:keep], stop) - 1
        actions, drawn = path.actions[places], path.drawn[places]
        done = step.operate(site, rates, modes.kinds, modes.actions[actions, 1], drawn)
        if not np.isfinite(done[step.PROFIT]).all():
            raise TooHardError
        paid, kept = (
            modes.fee_columns(outlook.mode, actions),
            slice(window.start, window.start + keep),
        )
        load, spilled, power = done[step.LOAD], done[step.SPILLED], numbers.power
        spills = numbers.spills(window.steps, outlook.prices, amount)
        curtailed = shared_out(
            spilled, [(_first(mw, keep), _first(eur, keep)) for mw, eur in spills]
        )
        renewable = power.fixed_mw("renewable")[kept] + site.renewable_share * load
        values = {
            "made": done[step.MADE],
            "certified": done[step.CERTIFIED],
            "load": load * numbers.hours,
            "matched": done[step.MATCHED] * numbers.hours,
            "renewable": (renewable - spilled) * numbers.hours,
            "bought": (load * (1 - site.supply_share) - power.fixed_mw("all")[kept] + spilled)
            * numbers.hours,
            "cold_starts": 1.0 * (paid == COLD),
            "action": actions,
            "stack_mw": done[step.STACK],
            "drawn": drawn,
            "level": path.levels[last],
            **{s.path: mw for s, mw in zip(numbers.curtailable, curtailed, strict=True)},
        }
        earned = done[step.PROFIT] + fixed[:keep] - fees[np.arange(keep), paid]
        for number in np.flatnonzero(last > places):  # a period ends with this step
            span = slice(*chain.spans[last[number], 0])
            earned[number] += _reward(chain.rewards[span], path.drawn[last[number]])
        weighed = (_first(w, keep) * values[n] for n, w in amount.weights.items() if n in values)
        values["profit"] = earned - sum(weighed)
        rounded = np.rint(values["level"] / (8 * MARGIN * pool.scale_kg))
        values["place"] = rounded * len(modes.moves) + modes.actions[actions, 2]
        self._correct_certified(values, kept)
        may_buy = self.problem.project.grid.imports == "free"
        forgone = forgone_eur(site, rates, self.problem.plant.most_mw, may_buy)
        return values, path.bound + float(fixed.sum()) + error + forgone

    def _correct_certified(self, values: dict[str, np.ndarray], steps: slice) -> None:
        """Steps shorter than an hour are planned as if each were matched by itself. But the
        emission limit, and the matched share, are those of the whole hour.
        """
        if self.numbers.hours == 1 or not self.problem.needs_certified_kg:
            return
        hours = Periods.where_changes(self.problem.calendar.windows(1).of_step[steps])
        load, matched, made = (hours.sum(values[name]) for name in ("load", "matched", "made"))
        is_clean = load - matched <= self.numbers.unmatched_mwh_per_kg * made + 1e-7
        share = is_clean * matched / np.maximum(load, 1e-12)
        values["certified"] = values["made"] * share[hours.of_step]

    def _chain(self, outlook: Outlook, rewards: Floats, spans: np.ndarray, fees: Floats) -> Chain:
        pool, count = self.pool, len(outlook.window)
        phases, tops = np.full(count, OPERATING), np.full(count, pool.capacity_kg)
        first_top = pool.capacity_kg
        if pool.demand:
            settling = pool.settling(outlook.window, outlook.prices, outlook.had_kg)
            stops = len(rewards) + np.cumsum(settling.used.sum(axis=1))
            own = np.zeros((len(stops), *spans.shape[1:]), dtype=np.int64)
            own[:, 0, 0], own[:, 0, 1] = np.append(len(rewards), stops[:-1]), stops
            rewards = np.concatenate([rewards, settling.pieces[settling.used]])
            spans = np.insert(spans, settling.after, own, axis=0)
            phases = np.insert(phases, settling.after, SETTLING)
            fees = np.insert(fees, settling.after, 0.0, axis=0)
            tops, first_top = np.insert(settling.tops, settling.after, first_top), settling.tops[0]
        modes, tops = self.modes, np.append(first_top, tops)
        closing = self._closing(outlook)
        return Chain(
            rewards, spans, phases, modes.actions, modes.moves, fees, tops, closing, pool.scale_kg
        )

    def _closing(self, outlook: Outlook) -> Floats:
        problem, margin = self.problem, MARGIN * self.pool.scale_kg
        top = self.pool.capacity_kg + margin
        if outlook.window.stop == len(problem.calendar):
            return np.array([[problem.least_closing_kg - margin, top, 0.0, 0.0]])
        found = max(problem.project.storage.start_kg, outlook.level_kg - outlook.had_kg)
        price = outlook.kept_eur_per_kg
        return np.array(
            [[-margin, found, -margin * price, price], [found, top, found * price, 0.0]]
        )

    def states(self, actions: Ints, stack_mw: Floats) -> Ints:
        plant = self.problem.plant
        if plant.states_matter:
            return self.modes.states[actions]
        return np.where(stack_mw > 1e-6 * plant.stack_mw, ON, OFF)  # being on costs nothing

    def schedule(
        self, values: Values, degradation: Floats, prices: Prices, matched_mwh: Floats | None
    ) -> Schedule | None:
        """From the plan of all steps. `matched_mwh` has a value per step too.

        None if the store is too slow for what the plan took it to do.
        """
        problem, numbers, pool = self.problem, self.numbers, self.pool
        plant, hours, made = problem.plant, numbers.hours, values["made"]
        level, near = values["level"], 4 * MARGIN * pool.scale_kg
        for edge in (0.0, problem.project.storage.start_kg, pool.capacity_kg):
            level = np.where(np.abs(level - edge) <= near, edge, level)
        inflow = np.where(np.abs(values["drawn"]) <= near, 0.0, -values["drawn"])
        extra = made - inflow - numbers.steps["due_kg"]
        parts = shared_out(extra, numbers.sales(slice(None), prices), -1)
        delivered = {d.path: d.rate_kg_per_hour * hours for d in problem.demands}
        delivered |= {d.path: kg for d, kg in zip(numbers.flexible, parts, strict=True)}
        if pool.demand:
            closing = level[pool.demand.periods.edges[1:] - 1]
            if (found := pool.deliveries(inflow, closing)) is None:
                return None
            delivered[pool.demand.path], level = found
            inflow = np.diff(level, prepend=problem.opening_kg)
        compressed = made if plant.compressor.compresses == "all" else np.maximum(inflow, 0)
        kinds = self.modes.kinds[self.modes.actions[values["action"], 1]]
        arrays = {
            "electrolyser.state": self.states(values["action"], values["stack_mw"]),
            "electrolyser.stack_mw": values["stack_mw"].copy(),
            "electrolyser.idle_mw": kinds["idle_mw"].copy(),
            "electrolyser.kg_per_hour": made / hours,
            "electrolyser.degradation": degradation,
            "compressor.mw": plant.compressor_mwh_per_kg * compressed / hours,
            "storage.level_kg": level,
            **{f"{path}.kg_per_hour": kg / hours for path, kg in delivered.items()},
            **{f"{s.path}.curtailed_mw": values[s.path] for s in numbers.curtailable},
        }
        if matched_mwh is not None:
            intervals = matching_intervals(problem.project.certification, problem.calendar)
            arrays[MATCHED] = intervals.sum(matched_mwh)
        return Schedule(arrays)


def _first(values: Floats | float, count: int) -> Floats | float:
    return values[:count] if isinstance(values, np.ndarray) else values


def _reward(pieces: Floats, amount: float) -> float:
    start, stop, value, slope = pieces[np.abs(np.clip(amount, *pieces.T[:2]) - amount).argmin()]
    return float(value + slope * (min(max(amount, start), stop) - start))
