import numpy as np
import pytest
from pytest import approx

from h2desk.components.registry import flows_of
from h2desk.economics.appraisal import appraise
from h2desk.economics.operation import estimated
from support.finance import KG, POWER_EUR, appraised, steady_plant

FADING = {"ageing.model": "output", "ageing.normal_percent_per_1000_hours": 0.1}
SECOND_YEAR = 1 - 1.5 * 0.00876
"""Mean output in the second year of `FADING`, as a share of the new stack's."""


def test_each_contract_keeps_its_own_rule_in_repeated_years():
    project = steady_plant(
        {"finance.inflation_percent": 10, "finance.lifetime_years": 5, "timeline.years": 2},
        ppas=[{"id": "wind", "capacity_mw": 2, "pricing": "indexed", "indexation_percent": 5}],
        supports=[{"id": "premium", "term_years": 3}],
    )
    eur = appraised(project).operation.eur
    assert eur["hydrogen_sales"] == approx(6 * KG)
    assert eur["ppa"] == approx(-60 * 8760 * 1.05 ** np.arange(5))
    assert eur["support"] == approx([KG, KG, KG, 0, 0])
    assert eur["spot_purchases"] == approx(-0.8 * POWER_EUR * 1.1 ** np.arange(5))


def test_a_fixed_volume_is_held_with_more_power():
    appraisal = appraised(steady_plant(FADING))
    assert appraisal.operation.hydrogen_kg == approx(KG)
    assert appraisal.operation.eur["spot_purchases"][1] == approx(-POWER_EUR / SECOND_YEAR, 1e-4)
    assert any("more power" in note for note in appraisal.notes)


def test_open_ended_sales_fall_with_the_curve():
    project = steady_plant({**FADING, "offtakes.buyer.profile": "merchant"})
    operation = appraised(project, 100).operation
    assert operation.hydrogen_kg[:2] == approx([KG, KG * SECOND_YEAR])
    assert operation.eur["hydrogen_sales"] == approx(6 * operation.hydrogen_kg)
    assert operation.eur["spot_purchases"] == approx(-POWER_EUR)


def test_sales_fall_no_lower_than_the_daily_minimum():
    terms = {"profile": "daily_minimum", "utilisation_percent": 48, "firm": False}
    values = {f"offtakes.buyer.{name}": value for name, value in terms.items()}
    operation = appraised(steady_plant({**FADING, **values}), 100).operation
    assert operation.sold_kg[[1, 9]] == approx([KG * SECOND_YEAR, 0.96 * KG])
    assert operation.power_mwh[9] > operation.power_mwh[1] == approx(5 * 8760)
    assert not operation.eur["penalties"].any()


def test_a_new_stack_restores_the_output():
    renewal = {"ageing.replacement": "count", "offtakes.buyer.profile": "merchant"}
    operation = appraised(steady_plant({**FADING, **renewal}), 100).operation
    assert operation.hydrogen_kg[6] == approx(operation.hydrogen_kg[1])
    assert np.flatnonzero(operation.replacements).tolist() == [4]


@pytest.mark.parametrize("days", [None, 5])
def test_replacements_are_paid_with_inflation_even_with_no_ageing_model(days):
    terms = {"ageing.replacement": "hours", "ageing.stack_life_hours": 30_000}
    project = steady_plant({**terms, "finance.inflation_percent": 2, "timeline.days": days})
    expected = np.zeros(10)
    expected[[3, 6]] = -3e6 * 1.02 ** np.array([3, 6])
    assert appraised(project).lines_eur["replacements"] == approx(expected)


def test_no_stack_is_bought_as_the_plant_closes():
    project = steady_plant({"ageing.replacement": "hours", "ageing.stack_life_hours": 87_600})
    assert not appraised(project).lines_eur["replacements"].any()


@pytest.mark.parametrize(("end_kg", "text"), [(0, "sold at no cost"), (1e5, "more is in store")])
def test_a_change_in_the_store_is_noted(end_kg, text):
    storage = {"capacity_kg": 100_000, "start_level_percent": 50}
    appraisal = appraised(steady_plant(storage=storage))
    schedule = appraisal.flows.schedule.with_arrays(
        {"storage.level_kg": np.linspace(50_000, end_kg, 8760)}
    )
    flows = flows_of(appraisal.flows.problem, schedule)
    notes = appraise(flows, estimated(flows)).notes
    assert any(text in note for note in notes)
