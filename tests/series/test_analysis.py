from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from h2desk.project.series import Series
from h2desk.series import analysis
from h2desk.series.importing import read_series
from support import reference_file

MONDAY = datetime(2024, 1, 1, tzinfo=UTC)


def prices(values, step=60, start=MONDAY):
    return Series("price", start, step, values)


def test_yearly_statistics_by_hand():
    table = analysis.yearly_statistics({"a": prices([-4, 0, np.nan, 4, 8], 30)}, "UTC")
    assert list(table.rows()) == [("a", "2024", "EUR/MWh", 2, 2, 20**0.5, -4, -1, 2, 5, 8, 0.5)]


def test_hours_that_spill_into_another_year_are_no_year():
    assert list(analysis.year_steps(prices(np.ones(8784)), "Europe/Oslo")) == [2024]


def test_spreads_by_hand():
    (row,) = analysis.spreads({"a": prices(np.arange(24 * 31.0))}, "UTC").rows()
    assert row[2:] == (23, 0, 167, 0, 743, 0)


def test_correlation_matches_times_across_steps():
    later = prices([-2, -2, -5, -5, -3, -3], 30, MONDAY + timedelta(hours=1))
    apart = prices([1, 2, 3], start=MONDAY + timedelta(days=9))
    table = analysis.correlations({"a": prices([9, 2, 5, 3]), "b": later, "c": apart})
    assert next(table.rows()) == ("a", pytest.approx(1), pytest.approx(-1), None)


def test_autocorrelation_by_hand():
    lags, correlation = analysis.autocorrelation(prices([1, -1, 1, -1], 30))
    assert lags.tolist() == [0, 0.5, 1, 1.5]
    assert correlation == pytest.approx([1, -0.75, 0.5, -0.25])


def test_the_daily_shape_is_by_the_local_clock():
    assert analysis.daily_shape(prices(np.arange(48.0)), "Europe/Oslo")[1] == 12


def test_capture_price_by_hand():
    wind = Series("profile", MONDAY, 60, [0.75, 0.25])
    (row,) = analysis.capture_prices({"a": prices([20, 60])}, {"w": wind}, "UTC").rows()
    assert row == ("a", "w", "2024", 2, 0.5, 40, 30, 0.75)


def test_negative_hours_and_correlation_of_dumont_section_4():
    zones = {z: read_series(reference_file("data", f"prices_{z}.csv")) for z in ("NL", "DE", "DK1")}
    rows = analysis.yearly_statistics({"NL": zones["NL"]}, "UTC").rows()
    assert sum(row[-1] for row in rows if int(row[1]) <= 2021) == 170
    until_2022 = (7 * 365 + 2) * 24
    found = analysis.pearson(zones["DE"].values[:until_2022], zones["DK1"].values[:until_2022])
    assert found == pytest.approx(0.930, abs=0.005)
