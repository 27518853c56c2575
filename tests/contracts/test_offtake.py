"""Hand-worked offtake. The plant makes 200 kg/h, and a kg takes 0.05 MWh."""

from datetime import UTC, datetime

import numpy as np
import pytest

from h2desk.contracts.market import MarketView
from h2desk.project.edit import with_series
from h2desk.project.paths import with_values
from h2desk.results.run import prepare, run
from support.projects import series, small_project

PRICES = [20] * 12 + [100] * 12 + [40] * 12 + [80] * 12


def with_offtake(*offtakes, **sections):
    extra = {"hydrogen_price": series([1] * 24 + [6] * 24, "hydrogen_price")}
    terms = [{"id": f"buyer_{n}", "utilisation_percent": 25, **o} for n, o in enumerate(offtakes)]
    return small_project(PRICES, extra_series=extra, offtakes=terms, **sections)


@pytest.mark.parametrize(
    ("terms", "kg", "power_eur"),
    [
        ({"profile": "take_as_produced"}, 2400, 120 * 20),
        ({"profile": "take_as_produced", "max_kg_per_hour": 100}, 2400, 60 * 20 + 60 * 40),
        ({"profile": "baseload"}, 2400, 120 * 60),
        ({"profile": "window", "window_hours": 24}, 2400, 60 * 20 + 60 * 40),
        ({"profile": "window", "window_hours": 36}, 2400, 90 * 20 + 30 * 80),
        ({"profile": "shaped", "daily_shape_percent": [0] * 12 + [50] * 12}, 2400, 120 * 90),
        ({"profile": "daily_minimum", "pricing": "fixed", "price_eur_per_kg": 1.5}, 3600, 4800),
        ({"profile": "merchant", "pricing": "fixed", "price_eur_per_kg": 3}, 4800, 120 * 60),
        ({"volume_in": "kg_per_hour", "volume_kg": 10}, 480, 24 * 60),
        ({"volume_in": "kg_per_day", "volume_kg": 240}, 480, 24 * 60),
        ({"volume_in": "kg_per_year", "volume_kg": 87_600}, 480, 24 * 60),
    ],
)
def test_profiles_and_volumes(terms, kg, power_eur):
    figures = run(with_offtake(terms)).figures()
    assert figures["hydrogen_kg"] == pytest.approx(kg)
    assert figures["power_market_value_eur"] == pytest.approx(power_eur)


@pytest.mark.parametrize(
    ("terms", "first_year", "third_year"),
    [
        ({"pricing": "none"}, 0, 0),
        ({"pricing": "fixed", "price_eur_per_kg": 5}, 5, 5),
        ({"pricing": "indexed", "price_eur_per_kg": 5, "indexation_percent": 20}, 5, 7.2),
        ({"pricing": "series"}, 6, 7.26),
        ({"pricing": "reforming", "margin_eur_per_kg": 1}, 3.5495, 2.186 * 1.21 + 1.3635),
        ({"pricing": "reforming", "colour": "blue"}, 2.2975, 1.848 * 1.21 + 0.4495),
        ({"pricing": "reforming", "colour": "green"}, 2.1509, 1.467 * 1.21 + 0.6839),
    ],
)
def test_prices_with_gas_at_30_co2_at_80_and_ten_percent_inflation(terms, first_year, third_year):
    problem = prepare(with_values(with_offtake(terms), {"finance.inflation_percent": 10}))
    later = problem.prices_in(MarketView(problem.case, years_later=2))
    assert problem.prices["offtakes.buyer_0"][-1] == pytest.approx(first_year)
    assert later["offtakes.buyer_0"][-1] == pytest.approx(third_year)


def test_a_penalty_is_paid_where_it_is_cheaper_than_the_power():
    result = run(with_offtake({"firm": False, "penalty_eur_per_kg": 4.5}))
    assert result.figures()["shortfall_kg"] == pytest.approx(600)  # the hours at 5 EUR/kg
    assert result.settlement.eur("penalties").sum() == pytest.approx(-2700)


def test_a_merchant_gets_what_a_firm_buyer_leaves():
    merchant = {"profile": "merchant", "pricing": "fixed", "price_eur_per_kg": 1.5}
    delivered = run(with_offtake({}, merchant)).schedule
    assert delivered["offtakes.buyer_0.kg_per_hour"] == pytest.approx([50] * 48)
    assert delivered["offtakes.buyer_1.kg_per_hour"] == pytest.approx([150] * 12 + [0] * 36)


def test_a_short_day_owes_the_whole_daily_minimum():
    timeline = {"timezone": "Europe/Amsterdam", "first_day": 90, "days": 2}
    daily = {"profile": "daily_minimum", "volume_in": "kg_per_day", "volume_kg": 1000}
    spring = series(np.ones(100), start=datetime(2030, 3, 30, tzinfo=UTC))
    (demand,) = prepare(
        with_series(with_offtake(daily, timeline=timeline), "price", spring)
    ).demands
    assert demand.periods.lengths.tolist() == [23, 24]
    assert demand.due_kg == pytest.approx([1000, 1000])
