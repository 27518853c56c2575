"""Dynamic programming over one level and a few modes, with a proven bound.

In each step one action is taken. It leads to a mode, draws an amount from the level, and earns a
piecewise-linear reward for that amount. Going backwards, the best future reward in each mode is
kept as a piecewise-linear function of the level, so the level needs no grid and what is infeasible
stays so. Those functions are only ever simplified upwards: the first of them bounds the optimum.
Going forwards then takes the best action at the exact level, so the path is feasible.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.solvers.compiled import compiled, inner
from h2desk.solvers.pieces import (
    FROM,
    SLOPE,
    TO,
    VALUE,
    absorb,
    best_sum,
    end_value,
    moved,
    simplified,
)

MARGIN = 1e-10
"""The level may stray by this share of its scale, so that no feasible set is a mere point."""
TINY = 1e-13
"""Shares of the scale up to this are rounding."""

_BUFFER = 8192
_MANY_PIECES = 32
"""A function of more pieces is simplified harder: any one error is then unlikely to be met."""
_MOST_PIECES = 512
_MOST_CHECKPOINTS = 20_000
_TIE = 1e-6
"""Between equal rewards, keep the mode and draw the least."""
_FOUND, _INFEASIBLE, _TOO_HARD = range(3)


class Chain(NamedTuple):
    rewards: Floats
    """Pieces. Those of one reward are in order, and are followed by any single points."""
    spans: Ints
    """[step, kind]: where that reward's pieces start and stop."""
    phases: Ints
    """Of each step."""
    actions: Ints
    """For each: the phase in which it can be taken, its kind of reward, and the mode after it."""
    moves: Ints
    """[mode, action]: the column of `fees` to pay, or -1 where it cannot be taken."""
    fees: Floats
    """[step, column]. An infinite one bars the move."""
    tops: Floats
    """The most that the level may be before each step, and after the last. The least is zero."""
    closing: Floats
    """Pieces: what the level after the last step is worth."""
    scale: float
    """No level or amount is larger."""


@dataclass(frozen=True, eq=False)
class Path:
    actions: Ints
    drawn: Floats
    levels: Floats
    """After each step."""
    bound: float
    """No path earns more."""


class TooHardError(Exception):
    """The functions have too many jumps or gaps, or a simplified one misled the path."""


def best_path(
    chain: Chain, mode: int, level: float, slack: float, steps: int | None = None
) -> Path | None:
    """The first `steps` of the best path from a mode and level; None if there is none.

    A larger `slack`, in units of the reward, is quicker and leaves a wider gap to the bound.
    """
    count = len(chain.phases)
    steps, block = count if steps is None else steps, max(4, count // _MOST_CHECKPOINTS)
    actions, drawn, levels = np.zeros(steps, np.int64), np.zeros(steps), np.zeros(steps)
    outcome, bound = _solve(chain, int(mode), float(level), slack, block, actions, drawn, levels)
    if outcome == _TOO_HARD:
        raise TooHardError
    return Path(actions, drawn, levels, bound) if outcome == _FOUND else None


@compiled
def _solve(
    chain: Chain,
    mode: int,
    level: float,
    slack: float,
    block: int,
    actions: Ints,
    drawn: Floats,
    levels: Floats,
) -> tuple[int, float]:
    """The way back keeps its functions only at every `block` steps. The way forwards works out
    those between again, but only for the few levels that it can reach.
    """
    count, (modes, choices), margin = len(chain.phases), chain.moves.shape, MARGIN * chain.scale
    work = np.empty((choices + 4, _BUFFER, 4))
    values = np.empty((block + 1, modes, _MOST_PIECES, 4))
    sizes, option_sizes = np.zeros((block + 1, modes), np.int64), np.zeros(choices, np.int64)
    blocks = -(-len(actions) // block)
    kept, kept_spans = (
        np.empty((32 * modes * (blocks + 16), 4)),
        np.zeros((blocks, modes, 2), np.int64),
    )
    tiny, used, total = TINY * chain.scale, 0, 0.0
    for each in range(modes):
        sizes[count % 2, each] = moved(
            chain.closing,
            0.0,
            0.0,
            -margin,
            chain.tops[count] + margin,
            values[count % 2, each],
            tiny,
        )
    for step in range(count - 1, -1, -1):
        now, later = step % 2, 1 - step % 2
        if step // block < blocks and (step % block == block - 1 or step == count - 1):
            if used + modes * _MOST_PIECES > len(kept):
                kept = np.concatenate((kept, np.empty((len(kept) + modes * _MOST_PIECES, 4))))
            for each in range(modes):
                f = values[later, each, : sizes[later, each]]
                kept_spans[step // block, each, 0] = used
                used += moved(f, 0.0, 0.0, -np.inf, np.inf, kept[used:], 0.0)
                kept_spans[step // block, each, 1] = used
        span = -margin, chain.tops[step] + margin
        if not _step_back(chain, step, span, values, sizes, now, later, slack, work, option_sizes):
            return _TOO_HARD, 0.0
        total += _lowered(values[now], sizes[now])
    bound = _value_at(values[0, mode, : sizes[0, mode]], level) + total
    if bound == -np.inf:
        return _INFEASIBLE, bound

    reach = np.empty((block + 1, 2))
    for number in range(blocks):
        first, stop = number * block, min((number + 1) * block, count)
        _reach(chain, first, stop, level, reach)
        for each in range(modes):
            f = kept[kept_spans[number, each, 0] : kept_spans[number, each, 1]]
            last = stop - first
            sizes[last, each] = moved(
                f, 0.0, 0.0, reach[last, 0], reach[last, 1], values[last, each], tiny
            )
        for at in range(stop - first - 1, 0, -1):
            span = reach[at, 0], reach[at, 1]
            if not _step_back(
                chain, first + at, span, values, sizes, at, at + 1, slack / 4, work, option_sizes
            ):
                return _TOO_HARD, 0.0
        for step in range(first, min(stop, len(actions))):
            at = step - first + 1
            action, amount = _best_action(chain, step, mode, level, values[at], sizes[at])
            if action < 0:
                return _TOO_HARD, 0.0
            mode, level = chain.actions[action, 2], level - amount
            actions[step], drawn[step], levels[step] = action, amount, level
    return _FOUND, bound


@inner
def _step_back(
    chain: Chain,
    step: int,
    span: tuple[float, float],
    values: Floats,
    sizes: Ints,
    now: int,
    later: int,
    slack: float,
    work: Floats,
    option_sizes: Ints,
) -> bool:
    """Each mode's function before a step, over a span of levels, from those after it."""
    (modes, choices), tiny, phase = chain.moves.shape, TINY * chain.scale, chain.phases[step]
    for action in range(choices):
        option_sizes[action] = 0
        if chain.actions[action, 0] == phase:
            kind, after = chain.actions[action, 1], chain.actions[action, 2]
            reward = chain.rewards[chain.spans[step, kind, 0] : chain.spans[step, kind, 1]]
            future = values[later, after, : sizes[later, after]]
            size = best_sum(future, reward, span[0], span[1], work[4 + action], work, tiny)
            if size == _BUFFER:
                return False
            option_sizes[action] = size
    best = work[3]
    for mode in range(modes):
        n = 0
        for action in range(choices):
            if chain.moves[mode, action] >= 0 and option_sizes[action]:
                option = work[4 + action, : option_sizes[action]]
                fee = chain.fees[step, chain.moves[mode, action]]
                if fee == np.inf:
                    continue
                if n:
                    n = absorb(best, n, option, -fee, work[2], tiny)
                else:
                    n = moved(option, 0.0, -fee, -np.inf, np.inf, best, 0.0)
        if n == _BUFFER:
            return False
        coarser = slack * (1 + (sizes[later, mode] / _MANY_PIECES) ** 4)
        n = simplified(best, n, coarser)
        while n > _MOST_PIECES:
            coarser = 4 * coarser + 1e-3
            if coarser > 1e9:
                return False
            n = simplified(best, n, coarser)
        sizes[now, mode] = moved(best[:n], 0.0, 0.0, -np.inf, np.inf, values[now, mode], 0.0)
    return True


@inner
def _lowered(values: Floats, sizes: Ints) -> float:
    """Takes one constant off all modes' functions, to keep their digits, and returns it."""
    constant = 0.0
    for mode in range(len(sizes)):
        if sizes[mode]:
            constant = values[mode, sizes[mode] // 2, VALUE]
    for mode in range(len(sizes)):
        for i in range(sizes[mode]):
            values[mode, i, VALUE] -= constant
    return constant


@inner
def _value_at(f: Floats, level: float) -> float:
    best = -np.inf
    for i in range(len(f)):
        if f[i, FROM] <= level <= f[i, TO]:
            best = max(best, f[i, VALUE] + f[i, SLOPE] * (level - f[i, FROM]))
    return best


@inner
def _reach(chain: Chain, first: int, stop: int, level: float, reach: Floats) -> None:
    """The lowest and highest level that can be reached before each of these steps, and after."""
    margin = MARGIN * chain.scale
    reach[0, 0], reach[0, 1] = level - 2 * margin, level + 2 * margin
    for step in range(first, stop):
        least, most = np.inf, -np.inf
        for kind in range(chain.spans.shape[1]):
            for i in range(chain.spans[step, kind, 0], chain.spans[step, kind, 1]):
                least, most = min(least, chain.rewards[i, FROM]), max(most, chain.rewards[i, TO])
        at = step - first
        reach[at + 1, 0] = max(reach[at, 0] - most, -margin)
        reach[at + 1, 1] = min(reach[at, 1] - least, chain.tops[step + 1] + margin)


@inner
def _best_action(
    chain: Chain, step: int, mode: int, level: float, values: Floats, sizes: Ints
) -> tuple[int, float]:
    """And the amount that it draws. The action is -1 if none is feasible."""
    margin, near = MARGIN * chain.scale, 16 * TINY * chain.scale
    best, best_action, best_amount = -np.inf, -1, 0.0
    for action in range(len(chain.actions)):
        if chain.moves[mode, action] < 0 or chain.actions[action, 0] != chain.phases[step]:
            continue
        kind, after = chain.actions[action, 1], chain.actions[action, 2]
        cost = chain.fees[step, chain.moves[mode, action]] + _TIE * (after != mode)
        f, r = values[after], chain.rewards
        for j in range(chain.spans[step, kind, 0], chain.spans[step, kind, 1]):
            for i in range(sizes[after]):
                least, most = level - f[i, TO], level - f[i, FROM]
                if least > r[j, TO] + near or most < r[j, FROM] - near:
                    continue
                inset = min(margin, (most - least) / 2)  # back out of the margin
                gain = r[j, SLOPE] - f[i, SLOPE]
                amount = 0.0 if abs(gain) <= _TIE else np.inf if gain > 0 else -np.inf
                amount = min(max(amount, least + inset), most - inset)
                amount = min(max(amount, r[j, FROM]), r[j, TO])
                total = r[j, VALUE] + r[j, SLOPE] * (amount - r[j, FROM]) - _TIE * abs(amount)
                total += end_value(f, i) - f[i, SLOPE] * (amount - least) - cost
                if total > best:
                    best, best_action, best_amount = total, action, amount
    return best_action, best_amount
