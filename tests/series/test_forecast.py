from dataclasses import replace

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.series.forecast import METHODS, backtest, fit_autoregression, forecast
from h2desk.series.importing import read_series
from h2desk.series.synthetic import generate_market
from support import reference_file

PRICE = generate_market(2030, 1)["price"]


def test_naive_repeats_the_last_day():
    assert forecast(np.arange(50.0), 26, 60, "naive").tolist() == [*range(26, 50), 26, 27]


@pytest.mark.parametrize("step", [60, 15])
def test_arima_continues_daily_and_weekly_waves(step):
    hours = np.arange(37 * 1440 // step) * step / 60
    waves = 50 + 10 * np.sin(2 * np.pi * hours / 24) + 5 * np.cos(2 * np.pi * hours / 168)
    week = 7 * 1440 // step
    np.testing.assert_allclose(
        forecast(waves[:-week], week, step, "arima"), waves[-week:], atol=0.1
    )


def test_the_fit_recovers_a_known_autoregression():
    values = np.random.default_rng(1).standard_normal(20_000)
    for t in range(24, len(values)):
        values[t] += 0.6 * values[t - 1] + 0.3 * values[t - 24]
    assert fit_autoregression(values, np.array([1, 24])) == pytest.approx([0.6, 0.3], abs=0.02)


@pytest.mark.parametrize("days", [1, 3, 4, 9, 14, 45])
def test_short_flat_or_steep_histories_give_sane_forecasts_for_weeks(days):
    for history in (
        PRICE.values[: 24 * days],
        np.full(24 * days, 7.0),
        1.005 ** np.arange(24 * days),
    ):
        ahead = forecast(history, 24 * 28, 60, "arima")
        assert np.abs(ahead - history.mean()).max() <= 2 * np.ptp(history) + 1e-6


def test_less_than_a_day_is_refused():
    with pytest.raises(InputError, match="at least one day"):
        forecast(np.ones(23), 24, 60, "naive")


def test_no_forecast_sees_the_future():
    known = replace(PRICE, values=PRICE.values[: 24 * 46])
    changed = replace(known, values=np.where(np.arange(24 * 46) < 24 * 40, known.values, 999))
    before, after = backtest(known, 2030), backtest(changed, 2030)
    first_changed = 24 * 39  # The series starts a day before the year.
    for method in METHODS:
        same = before.forecasts[method] == after.forecasts[method]
        assert same[: first_changed + 24].all()
        assert not same[first_changed + 24 :].any()


def test_arima_beats_naive_and_reports_progress():
    shares = []
    result = backtest(PRICE, 2030, lambda share, text: shares.append(share))
    assert result.days == 365
    assert result.mae_eur_per_mwh("arima") < 0.85 * result.mae_eur_per_mwh("naive")
    assert shares == sorted(shares)
    assert shares[-1] > 0.9


@pytest.mark.parametrize(
    ("zone", "published"),
    [
        ("BE", {2017: 8.18, 2020: 6.62}),
        ("DK1", {2017: 6.13, 2020: 9.16, 2021: 21.25}),
        ("NO2", {2017: 1.67}),
    ],
)
def test_error_is_at_most_that_of_dumont_table_3(zone, published):
    series = read_series(reference_file("data", f"prices_{zone}.csv"))
    for year, mae in published.items():
        assert backtest(series, year).mae_eur_per_mwh("arima") <= mae
