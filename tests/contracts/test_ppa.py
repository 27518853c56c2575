"""Hand-worked PPAs. 1 January 2030 is a Tuesday."""

import numpy as np
import pytest

from h2desk.contracts.market import MarketView
from h2desk.errors import InputError
from h2desk.project.paths import with_value, with_values
from h2desk.results.run import prepare, run
from support.projects import series, small_project

PRICES = [-10] * 6 + [30] * 6 + [50] * 6 + [120] * 6  # the plant runs up to 60 EUR/MWh
WIND = [1.0] * 12 + [0.5] * 12


def with_ppa(days=1, grid=None, **terms):
    ppa = {"id": "ppa", "name": "PPA", "capacity_mw": 4, "price_eur_per_mwh": 45, **terms}
    return small_project(PRICES * days, WIND * days, ppas=[ppa], grid=grid or {})


def paid(result, group="ppa"):
    return -result.settlement.eur(group).sum()


@pytest.mark.parametrize(
    ("terms", "eur"),
    [
        ({"pricing": "fixed"}, 72 * 45),
        ({"pricing": "fair"}, 24 * -10 + 24 * 30 + 12 * 50 + 12 * 120),
        ({"pricing": "floor", "floor_eur_per_mwh": 40}, 48 * 40 + 12 * 50 + 12 * 120),
        ({"pricing": "cap", "cap_eur_per_mwh": 90}, 24 * -10 + 24 * 30 + 12 * 50 + 12 * 90),
        ({"pricing": "collar"}, 48 * 40 + 12 * 50 + 12 * 90),
    ],
)
def test_price_structures(terms, eur):
    assert paid(run(with_ppa(**terms))) == pytest.approx(eur)


@pytest.mark.parametrize(
    ("terms", "by_year"),
    [
        ({"pricing": "fixed"}, [45, 45, 45, 45]),
        ({"pricing": "indexed", "indexation_percent": 10}, [45, 49.5, 54.45, 59.895]),
        ({"pricing": "stepped", "price_steps": [[2, 50], [4, 40]]}, [45, 50, 50, 40]),
        ({"pricing": "cap", "cap_eur_per_mwh": 130}, [120, 126, 130, 130]),
    ],
)
def test_prices_in_later_years_with_five_percent_inflation(terms, by_year):
    problem = prepare(with_values(with_ppa(**terms), {"finance.inflation_percent": 5}))
    views = (MarketView(problem.case, years_later=n) for n in range(4))
    assert [problem.prices_in(view)["ppas.ppa"][-1] for view in views] == pytest.approx(by_year)


@pytest.mark.parametrize(
    ("terms", "mwh"),
    [
        ({"shape": "as_produced"}, 7 * 72),
        ({"shape": "baseload"}, 7 * 96),
        ({"shape": "peak_load"}, 5 * 12 * 4),
        ({"shape": "shaped", "daily_shape_percent": [25] * 20 + [100] * 4}, 7 * 36),
        ({"shape": "shaped", "shape_series": "wind"}, 7 * 72),
        ({"shape": "as_consumed", "consumption_share_percent": 50}, 7 * 18 * 5),
    ],
)
def test_shapes_over_a_week(terms, mwh):
    assert paid(run(with_ppa(days=7, **terms))) == pytest.approx(45 * mwh)


def test_a_whole_as_consumed_ppa_takes_the_spot_price_out_of_the_decision():
    assert run(with_ppa(shape="as_consumed")).flows.load_mw == pytest.approx([10] * 24)


def test_on_site_power_avoids_the_import_tariff_and_grid_power_does_not():
    grid = {"import_tariff_eur_per_mwh": 5, "export_tariff_eur_per_mwh": 1}
    assert paid(run(with_ppa(grid=grid)), "grid_tariffs") == pytest.approx(180 * 5)
    on_site = run(with_ppa(grid=grid, delivery="on_site"))
    assert paid(on_site, "grid_tariffs") == pytest.approx((12 * 6 + 6 * 8) * 5 + 12 * 1)


def test_the_fee_falls_on_the_surplus_alone():
    assert paid(run(with_ppa(resale_fee_eur_per_mwh=3))) == pytest.approx(72 * 45 + 12 * 3)


def test_spilled_power_is_paid_for():
    result = run(with_ppa(delivery="on_site", curtailable=True))
    assert result.schedule["ppas.ppa.curtailed_mw"] == pytest.approx([4] * 6 + [0] * 18)
    assert paid(result) == pytest.approx(72 * 45)


def test_a_grid_ppa_is_delivered_even_if_spot_purchases_are_not_allowed():
    load = run(with_ppa(grid={"imports": "none"})).flows.load_mw
    assert load == pytest.approx([4] * 12 + [2] * 6 + [0] * 6)


def test_the_fair_price_is_one_price_for_all_scenarios():
    project = small_project(
        PRICES,
        WIND,
        {"dear": series(np.array(PRICES) + 20)},
        ppas=[{"id": "ppa", "pricing": "fair"}],
        scenarios=[{"id": "dear", "series": {"price": "dear"}}],
    )
    assert [prepare(project, s).fair_eur_per_mwh["ppa"] for s in ("base", "dear")] == [45, 45]


def test_as_consumed_shares_cannot_exceed_the_load():
    twice = [{"id": id, "shape": "as_consumed", "consumption_share_percent": 60} for id in "ab"]
    project = small_project(PRICES, ppas=twice)
    with pytest.raises(InputError, match="more than 100%"):
        prepare(project)
    assert prepare(with_value(project, "ppas.b.consumption_share_percent", 40))
