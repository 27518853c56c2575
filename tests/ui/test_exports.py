"""An export is of the year on show, and says so if it is not of the inputs as they stand."""

import csv

import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QFileDialog

from h2desk.results.run import run
from h2desk.saved import Saved
from support.stepping import finish
from support.window import field, long_lived, plant, type_into


@pytest.fixture
def solved(stepped, make_window):
    def make(project):
        (window := make_window()).document.open(Saved(project, run(project)))
        return window

    return make


@pytest.fixture
def export(dialogs, tmp_path):
    def write(window, action, *answers):
        path = tmp_path / ("out.csv" if action == "csv" else "out.xlsx")
        dialogs.answers, dialogs.paths = list(answers), [path]
        window.menus.actions[action].trigger()
        finish(window.document)
        return path

    return write


def rows(path):
    with path.open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def choose_year(window, text):
    window.document.go_to("results")
    page = window.workspace.page("results")
    page.show_tab("Dispatch")
    page.years.choice.setCurrentText(text)
    page.years.choice.activated.emit(page.years.choice.currentIndex())


@pytest.mark.parametrize("answer", ["Export those shown", "Run, then export"])
def test_only_a_stale_export_is_marked_on_every_sheet_and_row(solved, export, answer):
    window, is_stale = solved(plant()), answer == "Export those shown"
    type_into(field(window, "electrolyser.capacity_mw"), "11")
    sheets = load_workbook(export(window, "workbook", answer))
    assert {"The inputs have changed" in str(sheet["A2"].value) for sheet in sheets} == {is_stale}
    type_into(field(window, "electrolyser.capacity_mw"), "12")
    marks = {row.get("Run") for row in rows(export(window, "csv", answer))}
    assert marks == {"not of the current inputs" if is_stale else None}


def test_the_csv_is_of_the_year_that_is_chosen(solved, export):
    window = solved(long_lived())
    for year, price in (("2032", 20 * 1.02**2), ("2030", 20)):
        choose_year(window, year)
        steps = rows(export(window, "csv"))
        assert {row["Local time"][:4] for row in steps} == {year}
        (heading,) = [name for name in steps[0] if name.startswith("Spot price")]
        assert float(steps[0][heading]) == pytest.approx(price)


def test_the_file_dialog_names_a_later_year(solved, monkeypatch):
    window, asked = solved(long_lived()), []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *a: asked.append(a) or ("", ""))
    choose_year(window, "2032")
    for action in ("csv", "workbook"):
        window.menus.actions[action].trigger()
    assert "2032" in asked[0][1] and asked[0][2].endswith(" 2032.csv")
    assert "2032" not in asked[1][1] and not asked[1][2].endswith("2032.xlsx")


def test_the_year_holds_for_a_new_run_and_no_other_stands_in(solved, export, dialogs):
    window = solved(long_lived())
    choose_year(window, "2032")
    type_into(field(window, "electrolyser.capacity_mw"), "11")
    path = export(window, "csv", "Run, then export")
    assert rows(path)[0]["Local time"].startswith("2032")
    path.unlink()
    type_into(field(window, "electrolyser.capacity_mw"), "12")
    type_into(field(window, "finance.lifetime_years"), "2")
    assert not export(window, "csv", "Run, then export").exists()
    assert "no dispatch of 2032" in dialogs.shown[-1]
