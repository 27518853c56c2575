from datetime import UTC, datetime
from functools import partial

import numpy as np
import pytest

from h2desk.contracts.reforming import reforming_eur_per_kg
from h2desk.errors import InputError
from h2desk.project.series import Series
from h2desk.series.analysis import pearson, year_steps
from h2desk.series.projection import daily_path, hydrogen_prices, project_prices
from h2desk.series.synthetic import generate_market

START = datetime(2023, 1, 1, tzinfo=UTC)
NIGHT_AND_DAY = np.tile(np.repeat([30.0, 70.0], 12), 365)


@pytest.mark.parametrize(
    ("method", "expected"), [("factors", [60, 140]), ("differences", [80, 120])]
)
def test_shapes_by_hand(method, expected):
    history = Series("price", START, 60, NIGHT_AND_DAY)
    future = project_prices(history, {2030: 100}, "UTC", method=method, noise="none")
    np.testing.assert_allclose(future.values, np.tile(np.repeat(expected, 12), 365), atol=0.01)
    assert future.synthetic


def test_weekends_follow_the_future_calendar():
    sundays = np.repeat(np.where(np.arange(365) % 7 == 0, 20.0, 55.0), 24)
    future = project_prices(Series("price", START, 60, sundays), {2030: 50}, "UTC", noise="none")
    assert np.argmin(future.values[::24][:7]) == 5  # 6 January 2030


def test_a_day_near_zero_breaks_factors():
    history = Series("price", START, 60, np.concatenate([np.zeros(24), NIGHT_AND_DAY[24:]]))
    assert "differences" in project_prices(history, {2030: 50}, "UTC").source
    with pytest.raises(InputError, match="Use differences"):
        project_prices(history, {2030: 50}, "UTC", method="factors")


@pytest.mark.parametrize(
    ("noise", "low", "high"), [("persistent", 0.85, 1), ("independent", 0, 0.6)]
)
def test_seeded_noise_restores_the_spread_and_keeps_the_path(noise, low, high):
    history, zone = generate_market(2023, 2)["price"], "Europe/Amsterdam"
    project = partial(project_prices, history, {2030: 70, 2032: 50}, zone, noise=noise)
    future = project(seed=5)
    years = [future.values[steps] for steps in year_steps(future, zone).values()]
    assert [year.mean() for year in years] == pytest.approx([70, 60, 50], abs=0.01)
    assert years[0].std() == pytest.approx(history.values.std(), rel=0.15)
    assert low < pearson(years[0][1:], years[0][:-1]) < high
    assert future == project(seed=5) != project(seed=6)


def test_history_must_hold_a_year():
    with pytest.raises(InputError, match="whole calendar year"):
        project_prices(Series("price", START, 60, np.ones(100)), {2030: 50}, "UTC")


def test_hydrogen_from_gas_and_co2_paths():
    seasons = Series("gas_price", START, 1440, np.where(np.arange(365) < 31, 40, 20))
    gas = daily_path("gas_price", {2030: 30, 2031: 30}, seasons)
    assert gas.values[0] / gas.values[100] == pytest.approx(2, rel=1e-3)
    assert gas.values[:365].mean() == pytest.approx(30, abs=1e-3)
    co2 = daily_path("co2_price", {2031: 100, 2033: 120})
    grey = hydrogen_prices(gas, co2, partial(reforming_eur_per_kg, "grey"), "Grey")
    assert (grey.start_utc.year, len(grey.values)) == (2031, 365)
    assert grey.values.mean() == pytest.approx(0.0486 * 30 + 0.0091 * 100 + 0.3635, abs=1e-3)
