"""A run that gives an estimate first, and then the whole life."""

import pytest
from PySide6.QtWidgets import QPushButton

from h2desk.project.paths import with_value
from h2desk.results import run as engine
from h2desk.saved import Saved, load
from h2desk.ui import current
from h2desk.ui.inputs.finance import FinanceSummary
from support.stepping import finish, step
from support.window import click, field, finish_jobs, long_lived, type_into

PROJECT = long_lived()


@pytest.fixture
def window(stepped, make_window):
    return make_window(PROJECT)


@pytest.fixture
def solved(window):
    window.document.open(Saved(PROJECT, engine.run(PROJECT)))
    return window


def start(window):
    """Run as far as the first result."""
    click(window.workspace.run_button)
    job = window.document.jobs.active[-1]
    assert step(job)[0] == "partial"
    return job


def save(window, dialogs, path):
    dialogs.paths = [path]
    window.menus.actions["save_as"].trigger()
    return load(path)


def test_the_estimate_comes_through_a_real_process_before_the_whole_life(qtbot, make_window):
    window, seen = make_window(PROJECT), []
    document = window.document
    document.result_changed.connect(
        lambda: seen.append((document.result.is_estimate, document.is_running))
    )
    click(window.workspace.run_button)
    finish_jobs(qtbot, document)
    assert seen == [(True, True), (False, False)]


def test_the_window_turns_to_the_first_result_and_only_once(window):
    document = window.document
    document.go_to("assets")
    job = start(window)
    assert window.workspace.current == "results" and document.is_running
    assert window.workspace.page("results").tabs.isVisible()
    assert document.result.is_estimate and not document.is_stale
    document.go_to("assets")
    step(job)
    assert window.workspace.current == "assets"
    assert document.result.figures() == engine.run(PROJECT).figures()


@pytest.mark.parametrize("is_running", [False, True])
def test_an_export_waits_for_the_whole_life(window, dialogs, tmp_path, is_running):
    jobs = window.document.jobs
    if is_running:
        start(window)
    dialogs.answers = ["Wait, then export" if is_running else "Run, then export"]
    dialogs.paths = [tmp_path / "a.csv"]
    window.menus.actions["csv"].trigger()
    (job,) = jobs.active
    if not is_running:
        step(job)
    assert jobs.active == [job] and step(job)[0] == "done"
    assert not jobs.active[0]._call[1][1].is_estimate
    finish(window.document)
    assert (tmp_path / "a.csv").exists()


def test_a_cancelled_run_keeps_its_estimate_and_exports_nothing(window, dialogs, tmp_path):
    document = window.document
    dialogs.answers, dialogs.paths = ["Run, then export"], [tmp_path / "a.csv"]
    window.menus.actions["csv"].trigger()
    step(document.jobs.active[0])
    window.menus.actions["cancel"].trigger()
    assert "a.csv was not exported" in window.statusBar().currentMessage()
    assert "cancelled" in document.result.notes[0] and not document.jobs.is_busy
    type_into(field(window, "finance.tax_percent"), "25")
    assert "an estimate: the run was cancelled" in window.findChild(FinanceSummary).note.text()
    assert "cancelled" in save(window, dialogs, tmp_path / "a.h2p").result.estimate_note


def test_an_impossible_later_year_keeps_the_estimate_with_the_reason(
    stepped, make_window, dialogs, tmp_path
):
    buyer = {"id": "buyer", "profile": "baseload", "utilisation_percent": 90}
    ageing = {"model": "voltage", "normal_uv_per_hour": 20}
    window = make_window(long_lived(offtakes=[buyer], ageing=ageing))
    document, banner = window.document, window.workspace.run_problem
    assert step(start(window))[0] == "failed"
    assert document.result.is_estimate and not document.is_stale
    type_into(field(window, "finance.tax_percent"), "25")
    assert banner.isVisible() and "results are an estimate" in banner.text()
    saved = save(window, dialogs, tmp_path / "a.h2p")
    for text in (banner.text(), document.result.estimate_note, saved.result.estimate_note):
        assert "cannot keep its contracts and limits in 2031" in text


@pytest.mark.parametrize("is_edited", [False, True])
def test_an_estimate_never_displaces_the_whole_life(solved, dialogs, tmp_path, is_edited):
    click(solved.workspace.run_button)
    if is_edited:
        type_into(field(solved, "electrolyser.capacity_mw"), "11")
    step(solved.document.jobs.active[0])
    solved.menus.actions["cancel"].trigger()
    assert not solved.document.result.is_estimate and solved.document.is_stale == is_edited
    assert not save(solved, dialogs, tmp_path / "a.h2p").result.is_estimate


def test_nor_does_one_that_was_being_updated_in_the_background(window, monkeypatch):
    monkeypatch.setattr(current, "_MOST_STEPS_AT_ONCE", 10)
    job = start(window)
    type_into(field(window, "finance.tax_percent"), "25")
    step(job)
    finish(window.document)
    assert not (window.document.result.is_estimate or window.document.is_stale)


def test_a_finance_edit_neither_solves_nor_audits_the_later_years(solved, monkeypatch):
    expected = engine.run(with_value(PROJECT, "finance.tax_percent", 25)).figures()
    monkeypatch.setattr(engine, "later_flows", lambda *_: pytest.fail("audited again"))
    monkeypatch.setattr(current, "_MOST_STEPS_AT_ONCE", 8760)
    type_into(field(solved, "finance.tax_percent"), "25")
    assert solved.document.result.figures() == expected and not solved.document.jobs.is_busy


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("finance.inflation_percent", 5),
        ("finance.lifetime_years", 4),
        ("timeline.later_years", "estimated"),
    ],
)
def test_undo_brings_the_dispatched_life_back(solved, path, value):
    document, whole = solved.document, solved.document.result.figures()
    document.set_value(path, value)
    assert document.result.is_estimate and not (document.is_stale or document.jobs.is_busy)
    click(solved.workspace.run_button)
    finish(document)
    other = document.result.figures()
    solved.menus.actions["undo"].trigger()
    assert document.result.figures() == whole != other and not document.result.is_estimate
    solved.menus.actions["redo"].trigger()
    assert document.result.figures() == other


def test_later_years_stay_in_the_file_and_are_audited_in_the_background(
    solved, dialogs, tmp_path, monkeypatch
):
    document, whole = solved.document, solved.document.result.figures()
    monkeypatch.setattr(current, "_MOST_STEPS_AT_ONCE", 8760)
    type_into(field(solved, "finance.inflation_percent"), "5")
    save(solved, dialogs, tmp_path / "a.h2p")
    solved.files.open(tmp_path / "a.h2p")
    type_into(field(solved, "finance.inflation_percent"), "2")
    assert "being updated" in document.stale_text
    finish(document)
    assert document.result.figures() == whole and not document.is_stale


def test_no_banner_asks_for_a_run_that_is_going(solved):
    type_into(field(solved, "electrolyser.capacity_mw"), "11")
    field(solved, "finance.tax_percent")
    (note,) = [one.note for one in solved.findChildren(FinanceSummary) if one.isVisible()]
    banner = solved.workspace.stale
    click(solved.workspace.run_button)
    assert "Press Run" not in note.text() and "run is going" in note.text()
    solved.document.go_to("results")
    assert "Press Run" not in banner.text() and "run is going" in banner.text()
    solved.menus.actions["cancel"].trigger()
    assert "Press Run" in banner.text()


@pytest.mark.parametrize(("name", "is_coming"), [("tax", True), ("inflation", False)])
def test_later_years_are_on_their_way_only_for_the_inputs_being_run(window, name, is_coming):
    job = start(window)
    type_into(field(window, f"finance.{name}_percent"), "5")
    window.document.go_to("results")
    assert ("on their way" in window.workspace.page("results").estimate.text()) == is_coming
    step(job)
    assert window.document.result.is_estimate != is_coming


@pytest.mark.parametrize("page", ["results", "overview"])
def test_the_reason_for_an_impossible_later_year_is_on_the_page_once(stepped, make_window, page):
    buyer = {"id": "buyer", "profile": "baseload", "utilisation_percent": 90}
    ageing = {"model": "voltage", "normal_uv_per_hour": 20}
    window = make_window(long_lived(offtakes=[buyer], ageing=ageing))
    step(start(window))
    window.document.go_to(page)
    problem, estimate = window.workspace.run_problem, window.workspace.page(page).estimate
    assert "in 2031" in problem.text() and "in 2031" not in estimate.text()
    assert "an estimate" in estimate.text() and not estimate.button.isVisible()
    click(problem.findChild(QPushButton))
    assert "in 2031" in estimate.text() and not problem.isVisible()
