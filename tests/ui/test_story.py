"""An analyst's first project, from the start page to the next day, through the real widgets."""

import csv
from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from h2desk.ui.kit.theme import colour
from support.window import choose, click, drop, field, finish_jobs, type_into

HOURS = np.arange(8760)
PRICES = (80 + 50 * np.sin(HOURS * np.pi / 12) + 30 * np.sin(HOURS / 100)).round(2)


def write_prices(path):
    start = datetime(2023, 1, 1, tzinfo=UTC)
    with path.open("w", newline="") as stream:
        rows = ((f"{start + timedelta(hours=h):%Y-%m-%dT%H:%MZ}", p) for h, p in enumerate(PRICES))
        csv.writer(stream).writerows([("time_utc", "price_eur_per_mwh"), *rows])
    return path


def click_page(window, title):
    sidebar = window.workspace.sidebar
    (item,) = sidebar.findItems(title, Qt.MatchFlag.MatchStartsWith)
    place = sidebar.visualItemRect(item).center()
    QTest.mouseClick(sidebar.viewport(), Qt.MouseButton.LeftButton, pos=place)
    return window.workspace.stack.currentWidget()


def open_tab(results, title):
    tab = results.show_tab(title)
    QApplication.processEvents()
    return tab


def pixels(plot, quantity=None):
    """How many pixels of a plot's drawing area have a quantity's colour, or any colour but grey."""
    image = plot.view.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    rgb = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
    if quantity is None:
        return int((np.ptp(rgb, axis=1) > 60).sum())
    return int((np.abs(rgb - colour(quantity).getRgb()[:3]).max(axis=1) < 50).sum())


def test_from_an_example_to_a_workbook_and_back(qtbot, make_window, dialogs, tmp_path):
    window = make_window()
    document = window.document
    click(window.start.examples["offtake-contracts"])
    assert window.workspace.title.text() == "Overview"

    drop(window, write_prices(tmp_path / "dutch prices.csv"))
    qtbot.waitUntil(lambda: window.workspace.current == "data")
    click(window.workspace.page("data").dialog.bar.button)
    assert not document.project.series["price"].synthetic

    type_into(field(window, "timeline.start_year"), "2023")
    type_into(field(window, "timeline.years"), "1")
    type_into(field(window, "timeline.timezone"), "UTC")
    offtake = f"offtakes.{document.project.offtakes[0].id}"
    choose(field(window, f"{offtake}.profile"), "Volume per window")
    type_into(field(window, f"{offtake}.utilisation_percent"), "60")
    type_into(field(window, "storage.bundles"), "15", enter=False)
    click(window.workspace.run_button)
    assert document.is_running and not window.workspace.run_button.isEnabled()
    finish_jobs(qtbot, document)

    figures = document.result.figures()
    assert document.result.project.storage.bundles == 15 and not document.is_stale
    assert figures["hydrogen_kg"] == pytest.approx(0.6 * 8760 * 100_000 / 56, rel=1e-4)
    assert figures["power_market_value_eur"] == pytest.approx(
        document.result.flows.load_mw @ PRICES
    )
    results = click_page(window, "Results")
    summary = open_tab(results, "Summary")
    assert summary.tiles.tiles[0].value.text() == f"{figures['lcoh_eur_per_kg']:.2f}"
    assert pixels(summary.chart, "cost") > 500
    dispatch = open_tab(results, "Dispatch")
    click(dispatch.buttons["Week"])
    assert dispatch.range[1] - dispatch.range[0] <= 7 * 86_400
    click(dispatch.buttons["Month"])
    drawn = {
        "price": "price",
        "power": "electrolyser",
        "state": "on",
        "hydrogen": "hydrogen",
        "storage": "storage",
    }
    for panel, quantity in drawn.items():
        assert pixels(dispatch.panels[panel], quantity) > 100, panel
    assert all(
        pixels(chart) > 100 for chart in open_tab(results, "Duration curves").charts.values()
    )
    assert pixels(open_tab(results, "Heat map").chart) > 10_000

    dialogs.paths = [tmp_path / "report.xlsx", tmp_path / "plant.h2p"]
    click(window.workspace.export_button)
    finish_jobs(qtbot, document)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx", read_only=True)
    cells = [cell for row in book["Summary"].values for cell in row]
    book.close()
    assert pytest.approx(figures["lcoh_eur_per_kg"]) in cells
    window.menus.actions["save"].trigger()
    assert window.close() and not dialogs.shown

    next_day = make_window()
    click(next_day.start.recent[0])
    assert next_day.document.project == document.project
    assert next_day.document.result.figures() == figures
    type_into(field(next_day, "storage.bundles"), "16")
    click_page(next_day, "Results")
    assert next_day.workspace.stale.isVisible()
