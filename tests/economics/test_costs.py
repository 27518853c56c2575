import pytest
from pytest import approx

from h2desk.economics.costs import FixedCosts, check_finance
from h2desk.errors import InputError
from support.finance import financed_plant, steady_plant


def test_the_scaling_exponent_gives_dumonts_420_eur_per_kw():
    terms = {"amount_eur": 830, "reference_size": 1074, "scaling_exponent": 0.85}
    values = {f"capex.stack.{name}": value for name, value in terms.items()}
    costs = FixedCosts.of(steady_plant({**values, "electrolyser.capacity_mw": 100}))
    assert round(costs.capex_eur / 100_000) == 420


def test_an_existing_generators_capex_is_sunk_but_its_upkeep_is_paid():
    costs = FixedCosts.of(financed_plant({"capex.stack.scaling_exponent": 1}))
    assert costs.capex_eur == approx(1.03 * (20e6 + 2.4e6 + 0.5e6))
    assert costs.capex.new_generators_eur == approx(1.03 * 2.4e6)
    assert costs.opex_eur[:2] == approx([588_000, 588_000 * 1.02])
    assert costs.opex.existing_generators_eur == approx(140_000)


def test_rent_and_network_tariffs_inflate_and_the_exemption_ends():
    costs = FixedCosts.of(financed_plant({"grid.hydrogen_network_eur_per_mw_year": 500}))
    assert costs.rent_eur[1] == approx(12_000 * 1.02)
    assert costs.network_eur[1] == approx(105_000 * 1.02)
    assert costs.waived_eur[2:4] == approx([100_000 * 1.02**2, 0])


def test_storage_is_costed_per_kg_or_per_bundle():
    capex = [
        {"id": "stack", "basis": "per_bundle", "amount_eur": 1000},
        {"id": "gas", "basis": "per_storage_kg", "amount_eur": 2},
    ]
    project = steady_plant(capex=capex, storage={"sized_in": "bundles", "bundles": 3})
    assert FixedCosts.of(project).capex_eur == 3000 + 2 * 3 * 25_390


@pytest.mark.parametrize(
    ("values", "path", "text"),
    [
        ({"capex.design.of": ["design"]}, "capex.design.of", "share of itself"),
        ({"capex.site.basis": "share", "capex.site.of": ["design"]}, "capex.design.of", "'site'"),
        ({"opex.upkeep.of": ["gone"]}, "opex.upkeep.of", "no CAPEX item 'gone'"),
        ({"opex.upkeep.of": []}, "opex.upkeep.of", "choose the CAPEX items"),
        ({"capex.new.generator": None}, "capex.new.generator", "choose the generator"),
        ({"opex.lease.generator": "gone"}, "opex.lease.generator", "no generator 'gone'"),
        ({"capex.site.basis": "per_bundle"}, "capex.site.basis", "no bundles"),
        (
            {"supports.credit.scheme": "grant", "supports.credit.share_percent": 71},
            "supports.credit.share_percent",
            "more than 100%",
        ),
    ],
)
def test_faulty_items_are_named(values, path, text):
    with pytest.raises(InputError, match=text) as caught:
        check_finance(financed_plant(values))
    assert caught.value.path == path
