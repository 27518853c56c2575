from dataclasses import replace

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.examples import example, new_project
from h2desk.plant.plant import OFF, ON, STANDBY
from h2desk.project.edit import with_series
from h2desk.project.paths import with_values
from h2desk.results.run import run
from support.projects import series, small_project

pytestmark = pytest.mark.usefixtures("each_optimiser")

BASELOAD = [{"id": "buyer", "utilisation_percent": 50}]
FIXED_DAYS = {"strategy": "rolling", "step_hours": 24, "look_ahead_hours": 0}


@pytest.mark.parametrize(("cold_start_eur", "idle"), [(50, OFF), (500, STANDBY)])
def test_standby_is_chosen_where_it_is_cheaper_than_a_cold_start(cold_start_eur, idle):
    electrolyser = {
        "minimum_load_percent": 50,
        "has_standby": True,
        "cold_start_eur": cold_start_eur,
    }
    result = run(small_project([10] * 8 + [100] * 8 + [10] * 8, electrolyser=electrolyser))
    assert result.schedule.state.tolist() == [ON] * 8 + [idle] * 8 + [ON] * 8


def test_a_cold_start_loses_its_minutes_and_draws_power_meanwhile():
    start = {"starts_warm": False, "cold_start_minutes": 90, "start_power_percent": 40}
    result = run(small_project([10] * 24, electrolyser=start))
    assert result.schedule.production_kg_per_hour[:3] == pytest.approx([0, 100, 200])
    assert result.flows.load_mw[:3] == pytest.approx([4, 7, 10])


def test_negative_prices_do_not_pay_for_waste():
    """The demand is small, so filling the worse segment first or churning the store would pay."""
    project = small_project(
        [-200] * 24,
        electrolyser={"curve": "table", "minimum_load_percent": 10},
        compressor={"consumption_kwh_per_kg": 5, "compresses": "stored"},
        storage={"capacity_kg": 100, "start_level_percent": 100, "outflow_kg_per_hour": 0},
        offtakes=[{"id": "buyer", "volume_in": "kg_per_hour", "volume_kg": 60}],
    )
    assert run(project).flows.load_mw == pytest.approx([3] * 24)


def test_a_window_does_not_empty_the_store_just_because_it_ends():
    storage = {"capacity_kg": 2000, "start_level_percent": 50}
    project = small_project([50] * 72, storage=storage, offtakes=BASELOAD, dispatch=FIXED_DAYS)
    assert run(project).schedule.level_kg[[23, 47, 71]] == pytest.approx([1000, 1000, 0])


def test_a_seam_never_makes_a_feasible_project_infeasible():
    project = small_project(
        [50] * 96,
        [1] * 72 + [0] * 24,
        generators=[{"id": "own", "capacity_mw": 7}],
        grid={"imports": "none"},
        storage={"capacity_kg": 5000},
        offtakes=BASELOAD,
        dispatch=FIXED_DAYS,
    )
    result = run(project)
    assert result.schedule.level_kg[71] == pytest.approx(2400)
    assert "planned again with hindsight" in result.schedule.notes[0]


def test_what_remains_of_a_long_volume_carries_over():
    project = small_project(
        [50] * 72,
        [0] * 24 + [1] * 48,
        generators=[{"id": "own", "capacity_mw": 10}],
        grid={"imports": "none"},
        offtakes=[{"id": "buyer", "profile": "take_as_produced"}],
        dispatch=FIXED_DAYS,
    )
    result = run(project)
    assert result.schedule.production_kg_per_hour.reshape(3, 24).sum(1) == pytest.approx(
        [0, 3600, 3600]
    )
    assert not result.schedule.notes


def test_the_cap_on_cold_starts_carries_over():
    electrolyser = {"minimum_load_percent": 50, "max_cold_starts": 1, "cold_start_window_hours": 72}
    project = small_project(
        ([200] * 12 + [10] * 12) * 3, electrolyser=electrolyser, dispatch=FIXED_DAYS
    )
    assert run(project).figures()["cold_starts"] == 1


@pytest.mark.parametrize("strategy", ["rolling", "threshold"])
def test_each_day_runs_on_the_curve_that_the_days_before_left(strategy):
    ageing = {"model": "output", "normal_percent_per_1000_hours": 100, "floor_percent": 96}
    offtakes = [{"id": "buyer", "utilisation_percent": 100, "firm": False}]
    project = small_project(
        [10] * 72, ageing=ageing, offtakes=offtakes, dispatch={"strategy": strategy}
    )
    assert run(project).schedule.production_kg_per_hour[::24] == pytest.approx([200, 195.2, 192])


def test_perfect_foresight_ages_by_the_month_and_claims_no_bound():
    schedule = run(
        with_values(new_project(), {"ageing.model": "voltage", "timeline.days": 70})
    ).schedule
    assert len(set(schedule.degradation)) == 3
    assert schedule.gap_percent is None


def test_yearly_windows_prove_their_distance_from_the_whole_optimum(monkeypatch, highs_only):
    timeline = {"timeline.years": 2, "timeline.later_years": "estimated"}
    project = with_values(example("offtake-contracts"), timeline)
    windowed = run(project).schedule
    monkeypatch.setattr("h2desk.dispatch.programs.SEAM_GAP", -1)
    whole = run(project).schedule
    assert "yearly windows" in windowed.method and "yearly windows" not in whole.method
    assert (
        windowed.bound_eur >= whole.objective_eur - 1
        and whole.bound_eur >= windowed.objective_eur - 1
    )
    assert windowed.gap_percent < 0.02


def test_bidding_runs_under_the_threshold_and_goes_cold_after_its_idle_hours():
    electrolyser = {"has_standby": True, "cold_start_minutes": 60, "start_power_percent": 100}
    project = small_project(
        ([10] * 12 + [90] * 12) * 2,
        electrolyser=electrolyser,
        storage={"capacity_kg": 9000},
        offtakes=[{"id": "buyer", "utilisation_percent": 40}],
        dispatch={"strategy": "threshold", "standby_hours": 8},
    )
    result = run(project)
    schedule = result.schedule
    assert schedule.state[:26].tolist() == [ON] * 12 + [STANDBY] * 8 + [OFF] * 4 + [ON] * 2
    assert schedule.production_kg_per_hour[[0, 24, 25]] == pytest.approx([200, 0, 200])
    assert result.flows.load_mw[24] == 10 and schedule.level_kg[-1] == pytest.approx(0, abs=100)
    assert "no earlier prices" in " ".join(result.notes)


@pytest.mark.parametrize("strategy", ["threshold", "rolling"])
@pytest.mark.parametrize("forecast", ["naive", "arima"])
def test_no_forecast_or_threshold_sees_the_future(strategy, forecast):
    settings = {"dispatch.strategy": strategy, "dispatch.forecast": forecast}
    project = with_values(
        example("day-ahead-bidding"),
        {
            **settings,
            "timeline.days": 12,
            "timeline.timezone": "UTC",
            "dispatch.look_ahead_hours": 24,
        },
    )
    first = run(project)
    prices, known = project.series["price"], 6 * 24
    future = prices.seconds >= first.problem.calendar.seconds[known]
    other = replace(prices, values=np.where(future, 300 - 5 * prices.values, prices.values))
    second = run(with_series(project, "price", other))

    decided = known + 24  # the day whose prices change is decided before any of them is known
    names = [
        "forecast_eur_per_mwh",
        "stack_mw",
        *["threshold_eur_per_mwh"] * (strategy == "threshold"),
    ]
    for name in names:
        before, after = getattr(first.schedule, name), getattr(second.schedule, name)
        assert before[:decided] == pytest.approx(after[:decided])
        assert before[decided:] != pytest.approx(after[decided:])


def test_forecasts_are_settled_at_real_prices_and_their_cost_is_reported():
    project = with_values(example("day-ahead-bidding"), {"timeline.days": 60})
    informed = run(project).figures()
    figures = run(with_values(project, {"dispatch.forecast": "naive"})).figures()
    lost = informed["operating_profit_eur"] - figures["operating_profit_eur"]
    assert figures["foresight_cost_eur"] == pytest.approx(lost) and lost > 0
    assert figures["forecast_mae_eur_per_mwh"] > 1 and "foresight_cost_eur" not in informed


def test_bidding_says_why_it_cannot_serve_a_flexible_contract():
    with pytest.raises(InputError, match="needs a volume for every step"):
        run(small_project([10] * 24, dispatch={"strategy": "threshold"}))


def test_a_forecast_without_error_costs_nothing_under_a_yearly_premium():
    reference = {"hydrogen_price": series([1] * 48 + [7] * 48, "hydrogen_price")}
    premium = {
        "id": "aid",
        "scheme": "sliding_premium",
        "reference": "series",
        "strike_eur_per_kg": 5,
    }
    settings = {**FIXED_DAYS, "forecast": "naive"}
    figures = run(
        small_project([70] * 96, None, reference, supports=[premium], dispatch=settings)
    ).figures()
    assert (figures["hydrogen_kg"], figures["foresight_cost_eur"]) == pytest.approx((19_200, 0))


def test_bidding_draws_on_a_store_that_it_must_refill_by_the_end():
    project = small_project(
        ([90] * 6 + [10] * 18) * 3,
        storage={"capacity_kg": 600, "start_level_percent": 100, "end_level": "at_least_start"},
        offtakes=BASELOAD,
        dispatch={"strategy": "threshold"},
    )
    assert run(project).schedule.level_kg[[5, 71]] == pytest.approx([0, 600])
