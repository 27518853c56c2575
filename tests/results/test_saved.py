import json
from dataclasses import replace

import pytest

from h2desk.examples import example
from h2desk.project.edit import with_series, with_series_renamed, without_item
from h2desk.project.file import read_project, write_project
from h2desk.project.paths import with_value, with_values
from h2desk.results.keys import dispatch_key
from h2desk.results.run import evaluate, run
from h2desk.saved import Saved, load, save

PROJECT = with_values(
    example("day-ahead-bidding"), {"timeline.days": 10, "dispatch.forecast": "naive"}
)


@pytest.fixture(scope="module")
def result():
    return run(PROJECT, "alkaline")


def test_results_come_back_with_the_project(result, tmp_path):
    save(tmp_path / "a.h2p", Saved(PROJECT, result, {"study": {"cases": [1]}}))
    saved = load(tmp_path / "a.h2p")
    assert (saved.result.scenario, saved.result.figures()) == ("alkaline", result.figures())
    assert (saved.result.notes, saved.study_results) == (result.notes, {"study": {"cases": [1]}})


def with_other_prices(project):
    price = project.series["price"]
    return with_series(project, "price", replace(price, values=price.values + 1))


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: with_value(project, "storage.capacity_kg", 1),
        lambda project: with_value(project, "capex.electrolyser.basis", "share"),
        lambda project: without_item(project, "scenarios.alkaline"),
        lambda project: with_series_renamed(with_other_prices(project), "price", "other"),
    ],
    ids=["an input", "finance that cannot be appraised", "its scenario", "its prices"],
)
def test_a_stale_result_comes_back_with_the_inputs_that_it_was_for(result, tmp_path, edit):
    save(tmp_path / "a.h2p", Saved(project := edit(PROJECT), result))
    saved = load(tmp_path / "a.h2p")
    assert (saved.project, saved.result.project, saved.notes) == (project, PROJECT, ())
    assert saved.result.figures() == result.figures()


def test_of_earlier_inputs_only_what_differs_is_stored(result, tmp_path):
    edited = with_series_renamed(with_value(PROJECT, "timeline.days", 9), "price", "spot")
    save(tmp_path / "a.h2p", Saved(edited, result))
    earlier = json.loads(read_project(tmp_path / "a.h2p")[1]["run.json"])["earlier"]
    assert earlier == {
        "inputs": [[["timeline", "days"], 10], [["market", "price_series"], "price"]],
        "series": {"price": "spot"},
    }


def test_a_run_of_earlier_finance_opens_up_to_date(result, tmp_path):
    edited = with_value(PROJECT, "finance.discount_percent", 11)
    save(tmp_path / "a.h2p", Saved(edited, result))
    assert load(tmp_path / "a.h2p").result.project == edited


@pytest.mark.parametrize("tamper", ["inputs", "schedule"])
def test_a_result_that_was_tampered_with_is_dropped_with_a_note(result, tmp_path, tamper):
    path = tmp_path / "a.h2p"
    save(path, Saved(PROJECT, result))
    project, attachments = read_project(path)
    if tamper == "inputs":
        project = with_value(project, "grid.import_tariff_eur_per_mwh", 50)
    else:
        name = json.loads(attachments["run.json"])["timeline"]["arrays"]["electrolyser.stack_mw"]
        attachments[name] = bytes(len(attachments[name]))
    write_project(path, project, attachments)
    saved = load(path)
    assert saved.result is None and saved.project == project and "Run the project" in saved.notes[0]


@pytest.mark.parametrize(
    ("path", "value", "same"),
    [
        ("capex.electrolyser.amount_eur", 1, True),
        ("finance.tax_percent", 30, True),
        ("offtakes.buyer.name", "Other", True),
        ("grid.power_network_eur_per_mw_year", 5, True),
        ("storage.bundles", 5, True),
        ("storage.capacity_kg", 5, False),
        ("market.price_level_percent", 90, False),
        ("timeline.timezone", "UTC", False),
    ],
)
def test_which_edits_need_a_new_dispatch(path, value, same):
    assert (dispatch_key(with_value(PROJECT, path, value)) == dispatch_key(PROJECT)) == same


def test_other_prices_need_a_new_dispatch():
    price = PROJECT.series["price"]
    other = PROJECT.model_copy(
        update={"series": {"price": replace(price, values=price.values + 1)}}
    )
    assert dispatch_key(other) != dispatch_key(PROJECT)


def test_a_finance_edit_on_the_old_schedule_equals_a_new_run(result):
    edited = with_value(PROJECT, "finance.discount_percent", 11)
    assert evaluate(edited, result.life, "alkaline").figures() == run(edited, "alkaline").figures()
