"""Joins stretches of several paths, where they meet, into the best one that keeps some rules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.periods import Periods
from h2desk.solvers import highs
from h2desk.solvers.program import Program
from h2desk.solvers.totals import Amount, Extra, Rule, Values

_SHORT_SEARCH = {
    "mip_max_nodes": 200,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}


@dataclass(frozen=True, eq=False)
class Blend:
    """The best mix of the stretches, with each rule's price held within a box."""

    value: float
    """-inf if it breaks a rule."""
    prices: Floats
    at_edge: np.ndarray
    """Which prices would leave their box."""


@dataclass(frozen=True, eq=False)
class Spliced:
    values: dict[str, np.ndarray]
    extras: dict[Extra, Floats]
    value: float


@dataclass
class Splicer:
    """A network with a node for each place where a path stands between two stretches.

    Each path is its `Values`. Those under ``place`` are equal where paths can be joined.
    """

    objective: Amount
    rules: Sequence[Rule]
    stretches: Periods
    finest: Periods
    """The shortest stretches into which one may be cut."""

    def __post_init__(self) -> None:
        rules = self.rules
        amounts = [self.objective, *(rule.amount for rule in rules)]
        self.extras = list(dict.fromkeys(extra for amount in amounts for extra in amount.extras))
        own_edges = [rule.periods.edges for rule in rules] + [e.periods.edges for e in self.extras]
        self.stretches = Periods(np.unique(np.concatenate([self.stretches.edges, *own_edges])))
        self.floors = np.concatenate([rule.floors for rule in rules])
        self._first_rows = [0, *accumulate(len(rule.periods) for rule in rules)]
        self._paths: list[Values] = []
        self._arcs: list[Floats] = []
        """For each path: stretch, place before and after, objective, and each rule's amount."""

    def add(self, path: Values) -> None:
        stretches = self.stretches
        after = path["place"][stretches.edges[1:] - 1] * 1.0
        after[-1] = 0.0
        amounts = [self.objective, *(rule.amount for rule in self.rules)]
        sums = [stretches.sum(amount.by_step(path)) for amount in amounts]
        numbers = np.arange(len(stretches))
        self._arcs.append(np.column_stack([numbers, np.append(0.0, after[:-1]), after, *sums]))
        self._paths.append(path)

    def blend(self, lowest: Floats, highest: Floats) -> Blend:
        program, rows = self._program()[0], np.arange(len(self.floors))
        boxed = program.with_columns(rows, 1.0, -highest, 0.0, np.inf)
        boxed = boxed.with_columns(rows, -1.0, lowest, 0.0, np.inf)
        solution = highs.solve(boxed)
        if solution is None or solution.duals is None:  # an extra pays without limit in this box
            return Blend(-np.inf, (lowest + highest) / 2, rows >= 0)
        x, missed, spare = np.split(solution.x, [len(program.profit), -len(rows)])
        is_missed = missed > 1e-6
        value = -np.inf if is_missed.any() else program.objective(x)
        prices = np.clip(-solution.duals[rows], lowest, highest)
        return Blend(value, prices, is_missed | ((spare > 1e-6) & (lowest > 0)))

    def whole_extras(self) -> dict[Extra, Floats] | None:
        """The extras of the best blend, with those whole that must be."""
        program, arcs = self._program()
        counts = [len(extra.periods) for extra in self.extras]
        is_whole = np.repeat([False, *(e.is_whole for e in self.extras)], [len(arcs), *counts])
        solution = highs.solve(program, is_whole, mip_rel_gap=1e-5, **_SHORT_SEARCH)
        return self._extras(solution.x[len(arcs) :]) if solution else None

    def _extras(self, x: Floats) -> dict[Extra, Floats]:
        ends = np.cumsum([len(extra.periods) for extra in self.extras], dtype=np.int64)
        return dict(zip(self.extras, np.split(x, ends), strict=False))

    def splice(self, accepted_loss: float) -> Spliced | None:
        """The best blend mixes paths in only a few stretches. So first cut those fine and hold the
        rest; if that loses too much against the blend, choose among all stretches.
        """
        program, arcs = self._program()
        if (blend := highs.solve(program)) is None:
            return None
        used = np.zeros((len(self._paths), len(self.stretches)), dtype=bool)
        used.flat[arcs[blend.x[: len(arcs)] > 1e-7]] = True
        is_mixed = used.sum(axis=0) > 1
        cuts = self.finest.starts[is_mixed[self.stretches.of_step[self.finest.starts]]]
        finer = replace(self, stretches=Periods(np.union1d(self.stretches.edges, cuts)))
        for number in (numbers := np.flatnonzero(used.any(axis=1))):
            finer.add(self._paths[number])
        allowed = used[numbers][:, self.stretches.of_step[finer.stretches.starts]]
        found = [finer._whole(accepted_loss, allowed)]
        if not (found[0] and found[0].value >= blend.bound - accepted_loss):
            found.append(self._whole(accepted_loss))
        return max(filter(None, found), key=lambda spliced: spliced.value, default=None)

    def _whole(self, accepted_loss: float, allowed: np.ndarray | None = None) -> Spliced | None:
        program, arcs = self._program(allowed)
        solution = highs.solve(
            program,
            program.integer,
            mip_abs_gap=accepted_loss,
            mip_rel_gap=0.0,
            **_SHORT_SEARCH,
        )
        if solution is None:
            return None
        number, stretch = np.divmod(arcs[solution.x[: len(arcs)] > 0.5], len(self.stretches))
        chosen = number[np.argsort(stretch)][self.stretches.of_step]
        steps = np.arange(len(chosen))
        values = {
            name: np.array([path[name] for path in self._paths])[chosen, steps]
            for name in self._paths[0]
        }
        return Spliced(values, self._extras(solution.x[len(arcs) :]), program.objective(solution.x))

    def _program(self, allowed: np.ndarray | None = None) -> tuple[Program, Ints]:
        """And which of all paths' stretches its first columns are. The rules' rows come first."""
        every = np.concatenate(self._arcs)
        kept = np.arange(len(every)) if allowed is None else np.flatnonzero(allowed)
        kept = kept[np.unique(every[kept].round(6), axis=0, return_index=True)[1]]
        arcs, columns, rule_rows = every[kept], np.arange(len(kept)), len(self.floors)
        stretch = arcs[:, 0].astype(np.int64)
        ends = np.concatenate([arcs[:, :2], np.column_stack([stretch + 1, arcs[:, 2]])])
        nodes, node = np.unique(ends, axis=0, return_inverse=True)
        entries = [(rule_rows + node, np.tile(columns, 2), np.repeat([1.0, -1.0], len(kept)))]
        profits, uppers, count = [arcs[:, 3]], [np.ones(len(kept))], len(kept)
        for rule, first, amounts in zip(self.rules, self._first_rows, arcs.T[4:], strict=False):
            rows = first + rule.periods.of_step[self.stretches.starts[stretch]]
            entries.append((rows, columns, amounts))
        for extra in self.extras:
            own = count + np.arange(len(extra.periods))
            for rule, first in zip(self.rules, self._first_rows, strict=False):
                rows = first + rule.periods.of_step[extra.periods.starts]
                entries.append((rows, own, rule.amount.on(extra)))
            profits.append(self.objective.on(extra))
            uppers.append(extra.upper)
            count += len(own)
        leaving = np.zeros(len(nodes))
        leaving[[0, -1]] = 1.0, -1.0
        row, column, value = map(np.concatenate, zip(*entries, strict=True))
        order = np.argsort(column, kind="stable")
        order = order[np.abs(value[order]) > 1e-9]
        no_steps = np.zeros(count, dtype=np.int64)
        return Program(
            profit=np.concatenate(profits),
            offset=0.0,
            lower=np.zeros(count),
            upper=np.concatenate(uppers),
            integer=np.arange(count) < len(kept),
            first_step=no_steps,
            stop_step=no_steps,
            row_lower=np.append(self.floors, leaving),
            row_upper=np.append(np.full(rule_rows, np.inf), leaving),
            lazy=np.zeros(rule_rows + len(nodes), dtype=bool),
            starts=np.searchsorted(column[order], np.arange(count + 1)),
            rows=row[order],
            values=value[order],
            column_names={},
            row_names={},
        ), kept
