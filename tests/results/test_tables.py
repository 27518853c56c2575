from datetime import datetime

import numpy as np
import pytest

from h2desk.results import tables
from h2desk.results.run import run
from support.summaries import worked_project


@pytest.fixture(scope="module")
def result():
    return run(worked_project())


def record(table, row):
    return dict(
        zip((column.title for column in table.columns), list(table.rows())[row], strict=True)
    )


def assert_has(found, expected):
    assert {title: found[title] for title in expected} == pytest.approx(expected)


def test_months_split_the_run_and_the_total_adds_them(result):
    table = tables.period_table(result, "month")
    assert table.columns[0].cells() == ["2030-01", "2030-02", "Total"]
    assert table.column("Hydrogen produced").cells() == pytest.approx([2400, 2400, 4800])
    expected = {
        "Utilisation": 0.5, "Running": 24, "Power used": 240, "PPA supply": 192,
        "Spot purchases": 144, "Spot sales": 96, "Mean spot price": 60,
        "Spot price of power used": 20, "Hydrogen sales": 14_400, "PPA payments": -9600,
        "Operating profit": 14_400 - 9600 - 144 * 20 + 96 * 100,
    }  # fmt: skip
    assert_has(record(table, -1), expected)
    assert record(tables.period_table(result), 0)["Year"] == 2030


def test_a_ppa_is_set_against_its_market_value(result):
    expected = {"Volume": 192, "Average price": 50, "Capture price": 60, "Difference": 1920}
    assert_has(record(tables.ppa_table(result), 0), {**expected, "Market value": 11_520})


@pytest.mark.parametrize("by_year", [False, True])
def test_the_settlement_adds_up_to_the_operating_profit(result, by_year):
    table = tables.settlement_table(result, by_year)
    *amounts, total = table.column("Amount").cells()
    assert sum(amounts) == pytest.approx(total) == result.figures()["operating_profit_eur"]
    prices = dict(zip(table.columns[0].cells(), table.column("Average price").cells(), strict=True))
    assert_has(prices, {"Buyer": 3, "Spot sales": 100, "Spot purchases": 20, "<b>Flat": 50})


def test_an_offtake_shows_due_delivered_and_shortfall(result):
    terms = {"id": "buyer", "profile": "baseload", "volume_in": "kg_per_hour", "volume_kg": 100}
    terms |= {"pricing": "fixed", "price_eur_per_kg": 3, "firm": False, "penalty_eur_per_kg": 1}
    found = record(tables.offtake_table(run(worked_project(offtakes=[terms]))), 0)
    expected = {"Due": 4800, "Delivered": 2400, "Shortfall": 2400, "Penalties paid": 2400}
    assert_has(found, {**expected, "Revenue": 7200})
    assert record(tables.offtake_table(result), 0)["Due"] is None


@pytest.mark.parametrize(
    ("ageing", "title", "expected"),
    [
        ({"model": "voltage", "normal_uv_per_hour": 10}, "Voltage rise", 0.24),
        ({"model": "output", "normal_percent_per_1000_hours": 1}, "Output lost", 0.00024),
    ],
)
def test_ageing_is_split_by_cause(result, ageing, title, expected):
    table = tables.ageing_table(run(worked_project(ageing=ageing)))
    assert_has(record(table, 0), {"Count": 24, title: expected})
    assert record(table, -1)["Share"] == pytest.approx(1)
    assert not len(tables.ageing_table(result))


def test_replacements_fall_in_the_years_that_the_hours_run_out():
    ageing = {"replacement": "hours", "stack_life_hours": 20_000, "replacement_eur_per_mw": 100}
    finance = {"lifetime_years": 10, "inflation_percent": 0}
    table = tables.replacement_table(run(worked_project(ageing=ageing, finance=finance)).appraisal)
    assert list(table.rows()) == [(2034, 1, 1000), (2039, 1, 1000)]  # 4,380 h a year


def test_certification_agrees_with_the_headline_figures(result):
    table, figures = tables.certification_table(result, "month"), result.figures()
    expected = {"Certified share": figures["certified_share"], "CO2 saved": figures["co2_saved_t"]}
    assert_has(record(table, -1), {**expected, "Renewable supply": 192, "Matched": 192})
    assert record(table, -1)["Emissions"] == pytest.approx(48 * 0.3)
    assert "estimate" in table.note


def test_yearly_matching_is_not_split_into_months():
    result = run(worked_project(certification={"matching": "yearly"}))
    assert tables.certification_table(result, "month").columns[0].cells() == [2030, "Total"]


def test_the_lcoh_table_builds_up_to_both_figures(result):
    *parts, plain, opportunity, adjusted = tables.lcoh_table(result.appraisal).columns[1].cells()
    figures = result.figures()
    assert sum(parts) == pytest.approx(plain) == figures["lcoh_eur_per_kg"]
    assert plain + opportunity == pytest.approx(adjusted) == figures["lcoh_adjusted_eur_per_kg"]


def test_the_dispatch_has_a_plain_row_for_each_step(result):
    table = tables.dispatch_table(result)
    first, noon = record(table, 0), record(table, 12)
    assert (len(table), first["Local time"], first["State"]) == (48, datetime(2030, 1, 31), "On")
    assert (noon["State"], noon["Net spot purchase"]) == ("Off", pytest.approx(-4))
    assert np.sum(table.column("Operating profit").values) == pytest.approx(11_520)
