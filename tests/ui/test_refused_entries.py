"""A refused entry of a study or a scenario waits for the user, wherever they look meanwhile."""

import pytest
from PySide6.QtWidgets import QApplication

from h2desk.saved import Saved
from h2desk.studies.outcomes import stored
from h2desk.ui.forms import InputPicker
from h2desk.ui.inputs.scenarios import ScenarioChanges
from h2desk.ui.studies.panel import PLOT, SET_UP
from support.studies import TARIFF, evidence_of, study, with_studies
from support.window import click, plant, type_into

SIZE = "electrolyser.capacity_mw"
PROJECT = with_studies(
    plant(scenarios=[{"id": id, "overrides": {SIZE: mw}} for id, mw in (("a", 20), ("b", 30))]),
    *(study(id=id, name=id.upper(), axes={TARIFF: [1, 2]}) for id in "ab"),
)


@pytest.fixture
def window(stepped, make_window):
    return make_window(PROJECT)


def studies(window, id):
    window.document.go_to(f"studies.{id}")
    QApplication.processEvents()
    return window.workspace.page("studies")


def values(window, id):
    return studies(window, id).panel.editor.sections["axes"].rows[TARIFF].cells["values"]


def changes(window, id):
    window.document.go_to(f"scenarios.{id}")
    QApplication.processEvents()
    return window.findChild(ScenarioChanges)


def override(window, id):
    return changes(window, id).overrides[SIZE]


def text(entry):
    return entry.editor.control.text()


either = pytest.mark.parametrize("entry", [values, override])


@either
def test_it_outlasts_a_look_at_another_and_can_be_corrected(window, dialogs, entry):
    type_into(entry(window, "a"), "lots")
    assert text(entry(window, "b")) != "lots"
    assert not window.close() and "An entry was refused" in dialogs.shown[0]
    (shown,) = [e for e in window.findChildren(type(entry(window, "a"))) if is_lots(e)]
    type_into(shown, "7")
    entry(window, "b")
    assert text(entry(window, "a")) == "7" and not window.document.refused_edits()


def is_lots(entry):
    return entry.isVisible() and entry.editor.entry() == "lots"


@either
def test_it_goes_with_the_project(window, entry):
    type_into(entry(window, "a"), "lots")
    entry(window, "b")
    window.document.open(Saved(PROJECT))
    assert not window.document.refused_edits() and text(entry(window, "a")) != "lots"


@pytest.mark.parametrize(("entry", "section"), [(values, "studies"), (override, "scenarios")])
def test_it_goes_with_its_item(window, entry, section):
    type_into(entry(window, "a"), "lots")
    entry(window, "b")
    window.document.go_to("overview")
    rest = {section: getattr(PROJECT, section)[1:]}
    window.document.edit(PROJECT.model_copy(update=rest), "remove")
    assert not window.document.refused_edits()


def test_it_outlasts_another_input_of_the_study(window, monkeypatch):
    monkeypatch.setattr(InputPicker, "pick", lambda *_: SIZE)
    type_into(values(window, "a"), "lots")
    click(studies(window, "a").panel.editor.sections["axes"].add)
    assert len(window.document.project.studies[0].axes) == 2 and is_lots(values(window, "a"))


def test_it_outlasts_another_input_of_the_scenario(window, monkeypatch):
    monkeypatch.setattr(InputPicker, "pick", lambda *_: TARIFF)
    type_into(override(window, "a"), "lots")
    click(changes(window, "a").add_button)
    row = override(window, "a")
    assert len(changes(window, "a").overrides) == 2 and text(row) == "lots" and row.error.text()


def test_an_unfinished_override_goes_to_the_scenario_it_was_typed_for(window):
    override(window, "a").setFocus()
    type_into(override(window, "a"), "25", enter=False)
    override(window, "b")
    assert [one.overrides[SIZE] for one in window.document.project.scenarios] == [25, 30]


def test_correct_it_leads_to_the_set_up_of_a_study_that_has_run(window, dialogs):
    cases = stored(evidence_of(PROJECT, PROJECT.studies[0]).outcomes)
    window.document.set_study_result("a", cases)
    type_into(values(window, "a"), "lots")
    panel = studies(window, "a").panel
    panel.tabs.setCurrentIndex(PLOT)
    studies(window, "b")
    assert not window.close() and "Study 'A'" in dialogs.shown[0]
    assert (panel.study.id, panel.tabs.currentIndex()) == ("a", SET_UP)
