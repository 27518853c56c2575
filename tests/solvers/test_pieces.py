"""The level solver against a search of every path."""

from itertools import pairwise, product

import numpy as np
import pytest

from h2desk.solvers.levels import Chain, best_path

STEPS, TOP = 4, 6


def random_chain(rng):
    """Two modes. Rewards jump and end only at whole numbers, so an optimum is whole too."""
    pieces, spans = [], np.zeros((STEPS, 2, 2), dtype=np.int64)
    for step, kind in product(range(STEPS), range(2)):
        spans[step, kind, 0] = len(pieces)
        edges = np.sort(rng.choice(np.arange(-3, 4), 4, replace=False))
        for start, stop in pairwise(edges):
            if rng.random() < 0.6:
                pieces.append([start, stop, *rng.integers(-9, 10, 2)])
        point = rng.integers(-2, 3)
        pieces.append([point, point, rng.integers(-9, 10), 0])
        spans[step, kind, 1] = len(pieces)
    return Chain(
        np.array(pieces, dtype=float),
        spans,
        np.zeros(STEPS, dtype=np.int64),
        np.array([[0, 0, 0], [0, 1, 1]]),
        np.array([[0, 1], [1, 0]]),
        np.tile([0.0, 4.0], (STEPS, 1)),
        np.full(STEPS + 1, float(TOP)),
        np.array([[2 - 1e-9, TOP + 1e-9, 0.0, 1.0]]),
        10.0,
    )


def earned(chain, actions, amounts, near=0.0):
    mode, level, total = 0, 3, 0.0
    for step, (action, amount) in enumerate(zip(actions, amounts, strict=True)):
        own = chain.rewards[slice(*chain.spans[step, action])]
        values = [v + s * (amount - a) for a, b, v, s in own if a - near <= amount <= b + near]
        level -= amount
        if not values or not -near <= level <= TOP + near:
            return -np.inf
        total, mode = total + max(values) - 4 * (action != mode), action
    return total + level - 2 if level >= 2 - near else -np.inf


def best_by_search(chain):
    best = {(0, 3): 0.0}
    for step in range(STEPS):
        reached = {}
        for (mode, level), action, amount in product(best, (0, 1), range(-3, 4)):
            for a, b, value, slope in chain.rewards[slice(*chain.spans[step, action])]:
                if a <= amount <= b and 0 <= level - amount <= TOP:
                    total = best[mode, level] + value + slope * (amount - a) - 4 * (action != mode)
                    place = action, level - amount
                    reached[place] = max(reached.get(place, -np.inf), total)
        best = reached
    return max(total + level - 2 for (_, level), total in best.items() if level >= 2)


@pytest.mark.parametrize("seed", range(60))
def test_with_no_slack_it_is_exact_and_with_any_its_bound_holds(seed):
    chain = random_chain(np.random.default_rng(seed))
    best, path = best_by_search(chain), best_path(chain, 0, 3.0, 0.0)
    assert path.bound == pytest.approx(best, abs=1e-5)
    assert earned(chain, path.actions, path.drawn, 1e-7) == pytest.approx(best, abs=1e-4)
    rough = best_path(chain, 0, 3.0, 5.0)
    assert -np.inf < earned(chain, rough.actions, rough.drawn, 1e-7) <= best + 1e-5
    assert rough.bound >= best - 1e-5


def test_an_end_that_cannot_be_reached_has_no_path():
    chain = random_chain(np.random.default_rng(0))
    draining = chain._replace(rewards=np.tile([1.0, 2.0, 0.0, 0.0], (len(chain.rewards), 1)))
    assert best_path(draining, 0, 3.0, 0.0) is None
