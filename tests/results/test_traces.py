import numpy as np
import pytest

from h2desk.project.settings import Timeline
from h2desk.results.run import prepare, run
from h2desk.results.traces import duration_curve, flow_totals, hour_by_day, lifetime_prices
from h2desk.series.calendar import Calendar
from support.summaries import worked_project


def test_a_short_duration_curve_holds_each_value_for_its_share():
    shares, values = duration_curve(np.array([1.0, 5, np.nan, 5, 3]))
    assert shares.tolist() == [0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1]
    assert values.tolist() == [5, 5, 5, 5, 3, 3, 1, 1]


def test_a_long_duration_curve_keeps_both_extremes():
    shares, values = duration_curve(np.random.default_rng(1).permutation(100_000) * 1.0)
    assert (values[0], values[-1], np.interp(0.25, shares, values)) == (99_999, 0, 74_999)


@pytest.mark.parametrize("minutes", [60, 30, 15])
def test_the_grid_follows_the_local_clock_through_both_changes(minutes):
    timeline = Timeline(start_year=2023, timezone="Europe/Amsterdam", step_minutes=minutes)
    calendar, per_hour = Calendar.of(timeline), 60 // minutes
    grid = hour_by_day(calendar.seconds % 86_400 // 3600 * 1.0, calendar)  # the UTC hour
    spring, autumn = 84, 301
    assert grid.shape == (24 * per_hour, 365)
    assert np.argwhere(np.isnan(grid)).tolist() == [
        [2 * per_hour + n, spring] for n in range(per_hour)
    ]
    assert grid[12 * per_hour, [spring - 1, spring, autumn]].tolist() == [11, 10, 11]
    assert grid[2 * per_hour, autumn] == 0.5


def test_flows_balance():
    totals = flow_totals(run(worked_project()))
    expected = {"ppas.flat": 192, "bought": 144, "sold": 96, "load": 240, "offtakes.buyer": 4800}
    assert {key: totals[key] for key in expected} == pytest.approx(expected)


def test_prices_run_on_past_the_dispatched_years():
    ppa = {"id": "a", "shape": "baseload", "pricing": "indexed", "indexation_percent": 10}
    problem = prepare(worked_project(ppas=[ppa], finance={"lifetime_years": 3}))
    assert lifetime_prices(problem, "ppas.a") == pytest.approx([60, 66, 72.6])
