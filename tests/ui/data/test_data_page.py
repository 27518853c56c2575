"""The Data page through its real widgets."""

import gzip
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QInputDialog

from h2desk.project.edit import with_item, with_series, without_item
from h2desk.project.model import Project
from h2desk.project.series import Series
from h2desk.saved import save
from h2desk.series.synthetic import generate_market
from h2desk.ui.data.page import DataPage
from h2desk.ui.preferences import settings
from support.services import energy_charts_reply, entsoe_document, loopback_services

START = datetime(2023, 1, 1, tzinfo=UTC)


@pytest.fixture
def page(qtbot, make_document):
    project = Project(series=generate_market(2030, 1))
    project, _ = with_item(project, "ppas", {"series": "solar"})
    page = DataPage(make_document(project))
    qtbot.addWidget(page)
    page.resize(1150, 640)
    page.show()
    return page


def hourly(heading, values, form="%Y-%m-%dT%H:%MZ"):
    rows = (f"{START + timedelta(hours=n):{form}}\t{value}" for n, value in enumerate(values))
    return "\n".join([f"time\t{heading}", *rows])


def pick(choice, text):
    index = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert index >= 0, text
    choice.setCurrentIndex(index)
    choice.activated.emit(index)


def enter(qtbot, line, text):
    line.selectAll()
    qtbot.keyClicks(line, text)
    qtbot.keyClick(line, Qt.Key.Key_Return)


def trigger(button, text):
    next(action for action in button.menu().actions() if action.text().startswith(text)).trigger()


def add(page, name, series):
    page.document.edit(with_series(page.document.project, name, series), "add")
    page.inventory.select(name)


def test_real_prices_replace_the_synthetic_ones_and_the_timeline_can_follow(
    page, tmp_path, dialogs
):
    (path := tmp_path / "nl.csv").write_text(hourly("Price [EUR/MWh]", np.arange(8760) % 100))
    dialogs.paths.append(path)
    page.buttons["import"].click()
    assert page.dialog.chart.marks
    assert page.dialog.bar.destination.choice.currentText() == "Replace 'price' (synthetic)"
    page.dialog.bar.button.click()
    document, inventory = page.document, page.inventory
    assert page.dialog is None
    assert document.project.series["price"].values[:3].tolist() == [0, 1, 2]
    assert [inventory.table.text(row, 7) for row in (0, 1)] == ["nl.csv", "Synthetic"]
    assert "2023 for 2030" in inventory.banner.text()
    assert "'solar' is synthetic" in inventory.banner.text()
    inventory.move_button.click()
    assert document.project.timeline.start_year == 2023
    assert not inventory.move_button.isVisible()
    document.undo_stack.undo()
    document.undo_stack.undo()
    assert document.project.series["price"].synthetic
    assert not inventory.banner.isVisible()


def test_pasted_cells_are_imported_only_once_every_question_is_answered(page, qtbot):
    QApplication.clipboard().setText(hourly("<b>PV (kW)", [0, 0, 0, "", 400] * 5, "%Y-%m-%d %H:%M"))
    page.buttons["paste"].click()
    QApplication.clipboard().clear()
    dialog = page.dialog
    controls, questions = dialog.form.controls, dialog.form.questions
    assert [key for key in questions if questions[key].isVisible()] == [
        "rated_power_mw",
        "timezone",
    ]
    dialog.bar.button.click()
    assert "time zone" in dialog.bar.problem.text()
    pick(controls["timezone"], "Europe/Amsterdam")
    assert dialog.gaps.text(0, 0) == "2023-01-01 02:00"
    pick(controls["gaps"], "Draw a straight")
    enter(qtbot, controls["rated_power_mw"], "-1")
    assert "above zero" in questions["rated_power_mw"].text()
    enter(qtbot, controls["rated_power_mw"], "0.8")
    dialog.bar.button.click()
    solar = page.document.project.series["solar"]
    assert solar.values == pytest.approx([0, 0, 0, 0.25, 0.5] * 5)
    assert solar.start_utc == START - timedelta(hours=1)


def test_dropped_files_open_in_turn_and_a_bad_one_changes_nothing(page, qtbot, tmp_path):
    before = page.document.project
    (bad := tmp_path / "bad.csv").write_text("no numbers here")
    (packed := tmp_path / "two.gz").write_bytes(
        gzip.compress(hourly("A\tB", ["0.25\t7"] * 3).encode())
    )
    page.import_file(bad)
    page.import_file(packed)
    assert "No column of numbers" in page.dialog.bar.problem.text()
    assert not page.dialog.bar.button.isEnabled()
    page.dialog.reject()
    assert page.document.project is before
    for key, answer in (("column", "B"), ("unit", "ct/kWh"), (None, None)):
        qtbot.waitUntil(lambda: page.dialog.reading is not None, timeout=60_000)
        if key:
            pick(page.dialog.form.controls[key], answer)
    pick(page.dialog.bar.destination.choice, "A new series")
    page.dialog.bar.button.click()
    assert page.document.project.series["two"].values.tolist() == [70] * 3


def test_rename_fill_use_and_remove(page, dialogs, monkeypatch):
    buttons = page.inventory.buttons
    buttons["remove"].click()
    assert "is used by" in dialogs.shown[-1]
    add(page, "other", Series("price", START, 60, [1, np.nan, 3]))
    assert "1 value is missing" in page.inventory.details.text()
    trigger(buttons["gaps"], "Repeat the last")
    buttons["use"].click()
    assert "too short" in page.inventory.banner.text()
    monkeypatch.setattr(QInputDialog, "getText", lambda *a, **k: ("<b>x", True))
    buttons["rename"].click()
    assert page.document.project.market.price_series == page.inventory.selected == "<b>x"
    assert page.document.project.series["<b>x"].values.tolist() == [1, 1, 3]
    page.inventory.table.selectRow(0)
    buttons["remove"].click()
    assert list(page.document.project.series) == ["wind", "solar", "<b>x"]


def test_downloads_run_in_the_background_and_the_token_stays_out_of_the_file(
    page, qtbot, monkeypatch, tmp_path
):
    document, token = page.document, "my-secret-token"
    with loopback_services(monkeypatch) as server:
        server.reply = energy_charts_reply
        trigger(page.buttons["download"], "Prices from Energy")
        assert "CC BY 4.0" in page.dialog.terms.text()
        page.dialog.bar.button.click()
        assert page.dialog is None
        qtbot.waitUntil(lambda: not document.jobs.is_busy, timeout=60_000)
        assert "CC BY 4.0 from a test" in page.inventory.details.text()

        server.reply = lambda query: entsoe_document((START, 24, 60, {1: 9}))
        trigger(page.buttons["download"], "Prices from ENTSO")
        page.dialog.bar.button.click()
        assert "needs your token" in page.dialog.bar.problem.text()
        qtbot.keyClicks(page.dialog.secret, token)
        pick(page.dialog.bar.destination.choice, "More years of 'price'")
        page.dialog.bar.button.click()
        qtbot.waitUntil(lambda: not document.jobs.is_busy, timeout=60_000)
    assert server.headers[-1]["SECURITY_TOKEN"] == token
    assert document.project.series["price"].values[[0, 24, 48]].tolist() == [50, 9, 50]
    assert "only from 2023-01-01" in page.notice.text()
    assert not settings().contains("secrets/entsoe")
    save(tmp_path / "a.h2p", document.saved())
    with zipfile.ZipFile(tmp_path / "a.h2p") as archive:
        assert not any(token.encode() in archive.read(name) for name in archive.namelist())


def test_wind_speed_becomes_output(page):
    add(page, "speed", Series("wind_speed", START, 60, [0.5, 10], "a.csv, wind_speed_10m (m/s)"))
    page.inventory.buttons["output"].click()
    assert page.dialog.maker.form.options.measured_at_m == 10
    page.dialog.bar.button.click()
    assert page.document.project.series["wind_2"].values.tolist() == [0, 0.9]


def test_generating_takes_what_is_still_being_typed(page):
    trigger(page.buttons["generate"], "Synthetic")
    page.dialog.maker.form.rows["mean_price_eur_per_mwh"].editor.control.setText("40")
    page.dialog.bar.button.click()
    assert page.document.project.series["price"].values.mean() == pytest.approx(40, abs=0.2)


def test_projecting_power_gas_co2_and_hydrogen(page):
    for title in ("Power", "Gas", "CO2", "Hydrogen"):
        page.tabs.setCurrentWidget(page.projection)
        pick(page.projection.choice, title)
        assert page.projection.maker.chart.marks
        page.projection.maker.bar.button.click()
    series = page.document.project.series
    assert series["price_projected"].values.mean() == pytest.approx(70, abs=0.01)
    assert series["hydrogen"].values.mean() == pytest.approx(0.0486 * 30 + 0.0091 * 80 + 0.3635)
    assert page.inventory.selected == "hydrogen"


def test_every_analysis_draws(page):
    add(page, "second", generate_market(2030, 2, seed=2)["price"])
    tab = page.analysis
    page.tabs.setCurrentWidget(tab)
    for year in ("All", "2030"):
        pick(tab.year, year)
        for row in range(tab.views.count()):
            tab.views.setCurrentRow(row)
            assert tab.chart.marks, tab.views.currentItem().text()
    assert float(tab.table.text(0, 5)) == pytest.approx(70, abs=0.1)
    assert "Synthetic" in tab.note.text()


def test_forecast_shows_its_errors_until_the_prices_change(page, qtbot):
    tab = page.forecast
    page.tabs.setCurrentWidget(tab)
    tab.button.click()
    qtbot.waitUntil(lambda: bool(tab.tiles.tiles), timeout=60_000)
    arima, naive, days = (float(tile.value.text()) for tile in tab.tiles.tiles)
    assert (0 < arima < naive, days, len(tab.chart.marks)) == (True, 365, 3)
    add(page, "price", generate_market(2030, 1, seed=9)["price"])
    assert not tab.chart.marks


def test_an_empty_project_gets_hints(qtbot, make_document):
    page = DataPage(make_document(Project()))
    qtbot.addWidget(page)
    page.show()
    assert "Import it" in page.inventory.banner.text()
    for tab in (page.analysis, page.projection, page.forecast):
        page.tabs.setCurrentWidget(tab)
        assert "import" in getattr(tab, "maker", tab).chart.hint.text().lower()


def test_it_warns_while_only_some_scenarios_have_real_prices(page):
    document, banner = page.document, page.inventory.mixed
    project = with_series(document.project, "low", document.project.series["price"])
    project, scenario = with_item(project, "scenarios", {"series": {"price": "low"}})
    document.edit(project, "add a scenario")
    assert not banner.isVisible()
    least_height = page.minimumSizeHint().height()
    real = Series("price", START, 60, np.full(8760, 80.0))
    document.edit(with_series(project, "price", real), "import")
    assert "synthetic in 1 of 2 scenarios" in banner.text() and "fair" not in banner.text()
    document.set_value(f"ppas.{project.ppas[0].id}.pricing", "fair")
    assert "fair PPA price" in banner.text()
    QApplication.processEvents()
    assert page.minimumSizeHint().height() == least_height
    document.edit(without_item(document.project, scenario), "remove the scenario")
    assert not banner.isVisible()
