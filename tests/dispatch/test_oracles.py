"""The model against searches and solvers that share nothing with the fast path."""

from itertools import product

import numpy as np
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from h2desk.components.frame import PlantFrame
from h2desk.components.problem import Problem
from h2desk.dispatch.audit import audit
from h2desk.dispatch.model import build
from h2desk.dispatch.strategies import dispatch
from h2desk.errors import ImpossibleError
from h2desk.results.run import prepare
from h2desk.series.calendar import Calendar
from h2desk.series.case import resolve
from support.projects import START, small_project
from support.random_projects import Dice, first_solved, random_project

STEPS = 5
OFF, STANDBY = -2, -1


def optimum(project):
    calendar = Calendar(int(START.timestamp()), STEPS, 60, "UTC")
    problem = Problem.of(resolve(project, calendar=calendar))
    try:
        schedule = dispatch(problem)
    except ImpossibleError:
        return -np.inf
    audit(problem, schedule)
    return schedule.objective_eur


@pytest.mark.parametrize("seed", range(12))
def test_three_states_on_a_bent_curve_equal_a_brute_force_search(seed, each_optimiser):
    dice = Dice(seed)
    prices = dice.rng.integers(-60, 160, 24)
    wind_mw = dice.pick(0, 4, 10)
    cold_eur, hot_eur, cap = dice.pick(0, 90), dice.pick(0, 20), dice.pick(0, 1, 9)
    warm, sale, lost = dice.pick(True, False), dice.pick(0, 3), dice.pick(0, 0.5)
    kg_at = {2: 2000 / 62.5, 4: 4000 / 50, 10: 10_000 / 62.5}
    project = small_project(
        prices,
        np.ones(24),
        electrolyser={
            "curve": "table", "table": [[20, 62.5], [40, 50], [100, 62.5]],
            "minimum_load_percent": 20, "has_standby": True, "standby_percent": 3,
            "cold_start_eur": cold_eur, "hot_start_eur": hot_eur, "max_cold_starts": cap,
            "starts_warm": warm, "cold_start_minutes": 60 * lost,
        },
        generators=[{"id": "own", "capacity_mw": wind_mw, "curtailable": False}],
        grid={"import_tariff_eur_per_mwh": 15},
        offtakes=[{"id": "b", "profile": "merchant", "pricing": "fixed", "price_eur_per_kg": sale}],
        dispatch={"gap_percent": 0},
    )  # fmt: skip

    def profit(plan):
        before, total, starts = 10 if warm else OFF, 0.0, 0
        for now, price in zip(plan, prices, strict=False):
            if before == OFF and now == STANDBY:
                return -np.inf
            cold, hot = now > 0 and before == OFF, now > 0 and before == STANDBY
            share = 1 - lost * cold
            kg = np.interp(now, list(kg_at), list(kg_at.values())) * share * (now > 0)
            bought = {OFF: 0, STANDBY: 0.3}.get(now, now * share) - wind_mw
            total += sale * kg - price * bought - 15 * max(bought, 0)
            total -= cold * cold_eur + hot * hot_eur
            before, starts = now, starts + cold
        return total if starts <= cap else -np.inf

    # An optimum sits on a breakpoint, or where a half-lost step just uses up the wind.
    best = max(map(profit, product([OFF, STANDBY, 2, 4, 8, 10], repeat=STEPS)))
    assert optimum(project) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_storage_and_minimum_load_equal_a_brute_force_search(seed, each_optimiser):
    first_solved(seed, storage_against_brute_force)


def storage_against_brute_force(seed):
    dice = Dice(seed)
    prices = dice.rng.integers(-40, 120, 24)
    capacity, rate, due = dice.pick(0, 100, 250), dice.pick(50, 150), dice.pick(50, 100, 150)
    project = small_project(
        prices,
        electrolyser={"minimum_load_percent": 50},
        compressor={"consumption_kwh_per_kg": 8, "compresses": "stored"},
        storage={"capacity_kg": capacity, "inflow_kg_per_hour": rate, "outflow_kg_per_hour": rate},
        offtakes=[{"id": "b", "volume_in": "kg_per_hour", "volume_kg": due}],
        dispatch={"gap_percent": 0},
    )

    def profit(made):
        flow = np.array(made) - due
        level = flow.cumsum()
        if level.min() < 0 or level.max() > capacity or np.abs(flow).max() > rate:
            return -np.inf
        return -(np.array(made) * 0.05 + np.maximum(flow, 0) * 0.008) @ prices[:STEPS]

    # All data are multiples of 50 kg and the balances form a network, so an optimum is too.
    best = max(map(profit, product([0, 100, 150, 200], repeat=STEPS)))
    assert optimum(project) == pytest.approx(best, abs=1e-3)
    return best if best > -np.inf else None


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_tiled_program_has_the_optimum_of_the_plain_pyomo_model(seed):
    tiled, plain = first_solved(seed, tiled_and_plain_optimum)
    assert tiled == pytest.approx(plain, abs=0.02)


def tiled_and_plain_optimum(seed):
    problem = prepare(random_project(seed, days=1, dispatch={"method": "exact", "gap_percent": 0}))
    frame = PlantFrame(problem)
    build(frame)
    frame.add_objective()
    plain = Highs().solve(
        frame.model, rel_gap=0, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    if plain.incumbent_objective is None:
        with pytest.raises(ImpossibleError):
            dispatch(problem)
        return None
    return dispatch(problem).objective_eur, plain.incumbent_objective
