import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from h2desk.results.run import run
from h2desk.ui.kit.charts import Chart
from h2desk.ui.kit.theme import colour
from h2desk.ui.results.page import TABS, ResultsPage
from support.charts import legend, pixels, rows, shown, tiles, worked_result
from support.lives import whole_life
from support.summaries import worked_project

HOUR = 3600


@pytest.fixture
def open_results(qtbot, make_document):
    def open_(result):
        document = make_document(result.project)
        document.show_result(result)
        return shown(qtbot, ResultsPage(document))

    return open_


@pytest.fixture
def page(open_results):
    return open_results(worked_result())


def test_without_a_result_it_says_to_run(qtbot, make_document):
    page = shown(qtbot, ResultsPage(make_document(worked_project())))
    assert page.hint.isVisible() and "Press Run" in page.hint.text() and not page.tabs.isVisible()
    page.document.show_result(worked_result())
    assert page.tabs.isVisible() and not page.hint.isVisible()


def test_tabs_are_built_when_opened(page):
    assert len(page.findChildren(Chart)) == 1
    page.show_tab("Duration curves")
    assert len(page.findChildren(Chart)) == 5


def test_the_summary_shows_the_figures_and_greys_them_when_stale(page):
    tab, figures = page.show_tab("Summary"), worked_result().figures()
    assert tiles(tab)["LCOH"] == f"{figures['lcoh_eur_per_kg']:.2f}"
    assert (tiles(tab)["Hydrogen produced"], tiles(tab)["Utilisation"]) == ("4,800", "50.0")
    assert worked_result().schedule.method in tab.method.text()
    assert pixels(tab.chart.view, "cost") > 1000
    page.document.set_value("electrolyser.capacity_mw", 20)
    assert not tab.tiles.isEnabled()
    page.document.undo_stack.undo()
    assert tab.tiles.isEnabled()


def test_the_dispatch_draws_each_quantity_and_reads_out_means(page):
    panels = page.show_tab("Dispatch").panels
    for name, quantity in (
        ("price", "price"),
        ("power", "ppa"),
        ("state", "on"),
        ("hydrogen", "offtake"),
    ):
        assert pixels(panels[name].view, quantity) > 50
    assert not panels["storage"].isVisible()
    assert legend(panels["price"])["Spot price"].value == "60.00"
    assert legend(panels["power"])["From <b>Flat"].value == "4.00"
    assert legend(panels["state"])["On"].value == "50 %"


def test_buttons_panning_and_the_selector_move_all_plots_together(page):
    tab, start = page.show_tab("Dispatch"), worked_result().problem.calendar.start_seconds

    def hours():
        ranges = {tuple(panel.box.viewRange()[0]) for panel in tab.panels.values()}
        (only,) = ranges | {tuple(tab.selector.region.getRegion())}
        return [(second - start) / HOUR for second in only]

    tab.buttons["Day"].click()
    tab.later.click()
    assert hours() == [24, 48] and not tab.later.isEnabled()
    tab.panels["power"].box.translateBy(x=-6 * HOUR)
    assert hours() == [18, 42] and not tab.buttons["Day"].isChecked()
    tab.selector.region.setRegion((start, start + 10 * HOUR))
    page.document.set_value("finance.discount_percent", 3)
    assert hours() == [0, 10]
    tab.buttons["All"].click()
    assert hours() == [0, 48]


def test_a_result_on_another_timeline_replaces_the_view(page):
    tab = page.show_tab("Dispatch")
    timeline = {"first_day": 180, "days": 10, "step_minutes": 15}  # from a Saturday
    result = run(worked_project(timeline=timeline, storage={"capacity_kg": 100}))
    page.document.show_result(result)
    tab.buttons["Week"].click()
    start = result.problem.calendar.start_seconds
    assert tab.range == tuple(tab.selector.region.getRegion()) == (start, start + 168 * HOUR)
    assert tab.panels["storage"].isVisible()


def test_many_sources_are_drawn_as_their_sum(open_results):
    ppas = [{"id": f"p{n}", "shape": "baseload", "capacity_mw": 1} for n in range(7)]
    page = open_results(run(worked_project(ppas=ppas)))
    assert legend(page.show_tab("Dispatch").panels["power"])["From all sources"].value == "7.0"


def test_the_wheel_zooms_in_on_every_plot(page):
    tab = page.show_tab("Dispatch")
    QApplication.processEvents()
    view, at = tab.panels["price"].view, QPointF(500, 30)
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(at, view.mapToGlobal(at), QPoint(), QPoint(0, 240), *keys, False)
    QApplication.sendEvent(view.viewport(), wheel)
    low, high = tab.panels["hydrogen"].box.viewRange()[0]
    assert 3 * HOUR < high - low < 20 * HOUR


def test_the_crosshair_reads_the_step_under_the_mouse(page):
    tab = page.show_tab("Dispatch")
    QApplication.processEvents()
    panel = tab.panels["hydrogen"]
    at = QPointF(
        panel.view.mapFromScene(panel.box.mapViewToScene(QPointF(tab.range[0] + 14.5 * HOUR, 50)))
    )
    none = Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(panel.view.viewport(), move)
    assert tab.crosshair.isVisible() and tab.read_out.text() == "Thu 31 Jan 2030 14:00 UTC"
    assert legend(tab.panels["price"])["Spot price"].value == "100.00"


def test_duration_curves(page):
    charts = page.show_tab("Duration curves").charts
    shares, prices = charts["price"].marks[0].getData()
    assert np.interp([49, 51], shares, prices).tolist() == [100, 20]
    assert pixels(charts["price"].view, "price") > 100 and charts["storage"].hint.isVisible()


def test_the_heat_map_shows_the_chosen_quantity(qtbot, page):
    tab = page.show_tab("Heat map")
    assert tab.chart.marks[0].image[[0, 12], 0] == pytest.approx([10, 0])
    qtbot.keyClick(tab.choice, Qt.Key.Key_Home)
    start = worked_result().problem.calendar.start_seconds
    assert (
        tab.chart.view.describe(start + 30 * HOUR, 13.5) == "Fri 01 Feb 2030 13:00\n100.00 EUR/MWh"
    )


def test_tables_switch_period_and_content(page):
    tab = page.show_tab("Tables")
    assert [row[:2] for row in rows(tab.table.view)][1:] == [
        ["2030-02", "2,400"],
        ["Total", "4,800"],
    ]
    tab.period.buttons["Yearly"].click()
    tab.part.buttons["Money"].click()
    assert [(row[0], row[-1]) for row in rows(tab.table.view)] == [
        ("2030", "11,520"),
        ("Total", "11,520"),
    ]


def test_contracts_and_certification(page):
    tab = page.show_tab("Contracts")
    assert rows(tab.ppas.view) == [["<b>Flat", "192", "50.00", "60.00", "9,600", "11,520", "1,920"]]
    assert pixels(tab.chart.view, "income") > 1000
    tab = page.show_tab("Certification")
    assert "estimate" in tab.banner.text() and tiles(tab)["Renewable share"] == "40.0"


def test_ageing(page):
    assert page.show_tab("Ageing").hint.isVisible()
    ageing = {"model": "voltage", "normal_uv_per_hour": 100, "start_mv": 0, "ramp_mv": 0}
    page.document.show_result(run(worked_project(ageing=ageing)))
    tab = page.show_tab("Ageing")
    assert tiles(tab)["Cell voltage rise"] == "2.4" and pixels(tab.course.view, "ageing") > 100
    assert rows(tab.table.view)[0] == ["Normal load", "24", "h", "2.40", "100.0"]


@pytest.mark.parametrize(
    "sections",
    [
        {"offtakes": [{"id": "a", "profile": "merchant"}]},
        {"electrolyser": {"capacity_mw": 0}, "ppas": []},
    ],
)
def test_a_plant_that_makes_nothing_leaves_no_chart_blank(open_results, sections):
    page = open_results(run(worked_project(**sections)))
    for title in TABS:
        tab = page.show_tab(title)
        tab.grab()
        for chart in tab.findChildren(Chart):
            assert chart.marks or chart.hint.text()
    assert "No hydrogen" in page.show_tab("Summary").chart.hint.text()


def test_images_and_tables_taken_from_stale_results_say_so(open_results):
    page = open_results(whole_life())
    tab = page.show_tab("Summary")
    assert tab.chart.image().height() == 2 * tab.chart.height()
    tab.table.copy_button.click()
    current = QApplication.clipboard().text()

    page.document.set_value("electrolyser.capacity_mw", 7)
    image = tab.chart.image()
    assert image.height() > 2 * tab.chart.height()
    assert image.pixelColor(2, image.height() - 2) == colour("warning_fill")
    tab.table.copy_button.click()
    assert QApplication.clipboard().text() == current + "The inputs have changed since this run.\n"

    page.document.undo_stack.undo()
    assert tab.chart.image().height() == 2 * tab.chart.height()


def test_a_move_of_the_dispatch_plot_reaches_the_screen_in_one_piece(page):
    class Counter(QObject):
        updates = 0

        def eventFilter(self, _, event):
            self.updates += event.type() == QEvent.Type.UpdateRequest
            return False

    tab, counter = page.show_tab("Dispatch"), Counter()
    start = tab.range[0]
    for hours in (0, 1):
        counter.updates = 0
        page.installEventFilter(counter)
        tab.show_range(start + hours * HOUR, start + (hours + 3) * HOUR)
        for _ in range(5):
            QApplication.processEvents()
    assert 1 <= counter.updates <= 2
