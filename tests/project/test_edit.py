import pytest

from h2desk.errors import InputError
from h2desk.examples import example
from h2desk.project.edit import with_item, with_series_renamed, without_item, without_series
from h2desk.project.model import MOST_ITEMS, Project
from h2desk.project.paths import in_scenario, input_at
from h2desk.results.run import prepare


def test_new_items_get_ids_of_their_own():
    project, first = with_item(example("hybrid-wind"), "generators", {"name": "Wind"})
    assert (first, with_item(project, "ppas", {"name": "=1+1"})[1]) == (
        "generators.wind_2",
        "ppas.item",
    )


def test_removing_an_item_takes_its_references_and_overrides_along():
    project = without_item(example("day-ahead-bidding"), "capex.electrolyser")
    assert project.capex[0].of == ()
    assert in_scenario(project, "alkaline").finance.lifetime_years == 30


def test_what_is_in_use_cannot_be_removed():
    project = example("wind-farm-sizing")
    with pytest.raises(InputError, match=r"used by Support 'SDE\+\+ solar'"):
        without_item(project, "generators.pv")
    with pytest.raises(InputError, match="used by Scenario 'Alkaline 1"):
        without_series(project, "gas_low")


def test_a_renamed_series_is_still_found_in_every_scenario():
    project = example("offtake-contracts")
    renamed = with_series_renamed(with_series_renamed(project, "price", "NL"), "price_calm", "flat")
    assert prepare(renamed, "calm").prices["spot"][:9] == pytest.approx(
        prepare(project, "calm").prices["spot"][:9]
    )
    with pytest.raises(InputError, match="already a series"):
        with_series_renamed(project, "price", "wind")


def test_a_list_holds_as_many_entries_as_a_file_may():
    project = Project()
    for _ in range(MOST_ITEMS):
        project, _ = with_item(project, "opex", {"basis": "per_electrolyser_kw"})
    assert input_at(project, "opex.opex_item.amount_eur").unit == "EUR/kW/year"
    with pytest.raises(InputError, match="is full"):
        with_item(project, "opex", {})
