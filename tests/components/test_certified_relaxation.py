"""Ignoring whole numbers gains next to nothing on certified hydrogen."""

import numpy as np
import pytest

from h2desk.common import no_progress
from h2desk.dispatch.audit import audit
from h2desk.dispatch.model import PlantTemplate
from h2desk.dispatch.programs import by_programs
from h2desk.results.run import prepare
from h2desk.solvers import highs
from h2desk.solvers.tiling import Tiling
from support.projects import small_project
from support.random_projects import Dice

BENT = {"curve": "table", "table": [[15, 55], [35, 51], [100, 55]], "minimum_load_percent": 15}
STRAIGHT = {"minimum_load_percent": 30}
PREMIUM = {"supports": [{"id": "aid", "premium_eur_per_kg": 2, "certified_only": True}]}


def merchant_plant(electrolyser, matching="hourly", required=0, minutes=60, **sections):
    dice = Dice(7)
    return prepare(
        small_project(
            dice.wander(96, 55, 25),
            np.clip(dice.wander(96, 0.4, 0.3), 0, 1),
            timeline={"step_minutes": minutes},
            electrolyser=electrolyser,
            compressor={"consumption_kwh_per_kg": 2},
            ppas=[{"id": "wind", "capacity_mw": 12, "delivery": "on_site"}],
            # Cheap hours would all draw on the year's supply, and so depend on each other.
            certification={
                "matching": matching,
                "required_percent": required,
                "low_price_rule": False,
            },
            dispatch={"gap_percent": 0.0001},
            **sections,
        )
    )


def relaxed_and_whole(problem):
    template = PlantTemplate(problem)
    schedule = by_programs(problem, None, no_progress, {})
    return highs.solve(Tiling(template, template.window).program()).bound, schedule


@pytest.mark.parametrize("electrolyser", [BENT, STRAIGHT], ids=["bent", "straight"])
def test_with_hours_that_do_not_depend_on_each_other_the_relaxation_is_exact(electrolyser):
    problem = merchant_plant(electrolyser, **PREMIUM)
    relaxed, schedule = relaxed_and_whole(problem)
    assert 0.3 < audit(problem, schedule).certificate.certified_share < 0.99
    assert relaxed == pytest.approx(schedule.objective_eur, abs=0.01)


@pytest.mark.parametrize("electrolyser", [BENT, STRAIGHT], ids=["bent", "straight"])
def test_a_required_share_leaves_at_most_one_hour_in_doubt(electrolyser):
    problem = merchant_plant(electrolyser, required=85)
    relaxed, schedule = relaxed_and_whole(problem)
    assert 0.85 - 1e-6 <= audit(problem, schedule).certificate.certified_share < 0.87
    assert 0 <= relaxed - schedule.objective_eur + 1e-6 < 5


@pytest.mark.parametrize(("matching", "minutes"), [("hourly", 15), ("monthly", 60)])
def test_longer_intervals_keep_each_step_at_or_above_the_minimum_load(matching, minutes):
    grid = {"import_tariff_eur_per_mwh": 150}  # so that following the wind would pay
    problem = merchant_plant(STRAIGHT, matching, minutes=minutes, grid=grid, **PREMIUM)
    schedule = by_programs(problem, None, no_progress, {})
    assert audit(problem, schedule).certificate.certified_share > 0.3
    assert schedule.stack_mw[schedule.stack_mw > 1e-6].min() >= 0.3 * problem.plant.stack_mw - 1e-6
