"""The audit must catch each kind of wrong schedule."""

from dataclasses import replace

import numpy as np
import pytest

from h2desk.errors import SolveError
from h2desk.plant.plant import OFF, STANDBY
from h2desk.project.paths import with_values
from h2desk.studies.run import evaluate, solve
from support.projects import small_project

PROJECT = small_project(
    [-10] * 6 + [30] * 6 + [200] * 6 + [20] * 6,
    [0.5] * 24,
    electrolyser={"minimum_load_percent": 20, "has_standby": True, "standby_percent": 5},
    compressor={"consumption_kwh_per_kg": 2},
    storage={"capacity_kg": 700},
    generators=[{"id": "own", "capacity_mw": 8}],
    offtakes=[{"id": "buyer", "name": "Buyer"}],
)


@pytest.fixture(scope="module")
def schedule():
    solved = solve(PROJECT)
    assert solved.state[14] == OFF
    return solved


def changed(values, step, by):
    return values + by * (np.arange(len(values)) == step)


@pytest.mark.parametrize(
    ("field", "step", "by", "rule"),
    [
        ("state", 14, STANDBY, "off to standby"),
        ("stack_mw", 14, 1, "capacity"),
        ("stack_mw", 3, -9, "minimum load"),
        ("production_kg_per_hour", 3, -1, "production curve"),
        ("idle_mw", 3, 0.1, "idle consumption"),
        ("compressor_mw", 3, 0.1, "compressor"),
        ("level_kg", 3, -1, "hydrogen balance"),
        ("degradation", 3, 1, "absence of ageing"),
        ("level_kg", 3, np.nan, "does not belong"),
    ],
)
def test_a_tampered_schedule(schedule, field, step, by, rule):
    wrong = replace(schedule, **{field: changed(getattr(schedule, field), step, by)})
    with pytest.raises(SolveError, match=rule):
        evaluate(PROJECT, wrong)


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        ({"electrolyser.must_run": True}, "must-run"),
        ({"electrolyser.max_cold_starts": 0}, "cap on cold starts"),
        ({"electrolyser.cold_start_minutes": 50}, "capacity"),
        ({"storage.capacity_kg": 600}, "storage capacity"),
        ({"storage.outflow_kg_per_hour": 50}, "storage rate"),
        ({"offtakes.buyer.utilisation_percent": 51}, "offtake 'Buyer'"),
        ({"offtakes.buyer.utilisation_percent": 49}, "offtake 'Buyer'"),
        ({"generators.own.capacity_mw": 4}, "curtailment"),
        ({"grid.import_limit_mw": 5}, "import limit"),
        ({"grid.export_limit_mw": 1}, "export limit"),
        ({"grid.imports": "standby_only"}, "spot purchases"),
        ({"grid.no_net_import": True}, "no net purchase"),
        ({"certification.required_percent": 90}, "certified share"),
    ],
)
def test_a_schedule_that_other_inputs_forbid(schedule, values, rule):
    with pytest.raises(SolveError, match=rule):
        evaluate(with_values(PROJECT, values), schedule)


def test_a_claim_without_renewable_supply(schedule):
    with pytest.raises(SolveError, match="matching rule"):
        evaluate(PROJECT, replace(schedule, claimed_mwh=schedule.load_mw))
