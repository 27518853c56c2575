from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage

from h2desk.ui.kit.charts import Chart
from h2desk.ui.kit.theme import apply_theme, colour
from support.charts import legend, pixels, shown


@pytest.fixture
def chart(qtbot):
    return shown(qtbot, Chart("Title", "Time (h)", "<b>Mass</b> (kg)", "Press Run."), 600, 400)


def tick_texts(axis, low, high, size=900):
    ((spacing, values),) = axis.tickValues(low, high, size)
    return axis.tickStrings(values, 1, spacing)


@pytest.mark.parametrize(
    "draw",
    [
        lambda chart: chart.line([0, 1, 2, 3], [1, 1, None, 3], "A", "price", markers=True),
        lambda chart: chart.steps(0, 1, [1, 2, np.nan, 3], "A", "price", fill=True),
        lambda chart: chart.scatter([0, 1], [1, 2], "A", "price", size=12),
        lambda chart: chart.bars(["a", "b"], {"A": [1, None]}, ["price"], decimals=1),
        lambda chart: chart.bars(["a"], {"A": [-1], "B": [2]}, ["price", 0], True, True, base=5),
        lambda chart: chart.boxes(["a", "b"], [[1, 2, 3, 9], []], "price"),
    ],
)
def test_marks_replace_the_hint_and_draw_in_their_colour(chart, draw):
    assert chart.hint.isVisible() and chart.hint.text() == "Press Run."
    draw(chart)
    assert not chart.hint.isVisible() and pixels(chart.view, "price") > 50
    chart.clear()
    assert chart.hint.isVisible() and not chart.legend.entries


def test_stacks_grow_both_ways_from_the_base(chart):
    chart.bars(["a"], {"A": [2], "B": [-1], "C": [3]}, stacked=True, base=10)
    spans = [(mark.opts["y0"][0], mark.opts["y1"][0]) for mark in chart.marks]
    assert spans == [(10, 12), (10, 9), (12, 15)]
    assert chart.view.describe(0, 0) == "a\nA: 2\nB: -1\nC: 3"


def test_one_peak_in_a_million_steps_is_still_drawn(chart):
    values = np.zeros(1_000_000)
    values[654_321] = 9
    item = chart.steps(0, 1, values, quantity="price")
    with_peak = pixels(chart.view, "surface")
    assert item.extent_between(0, 1e6) == (0, 9) and item.extent_between(0, 600_000) == (0, 0)
    item.hide()
    grid_only = pixels(chart.view, "surface")
    assert grid_only - with_peak > chart.box.height() / 2


@pytest.mark.parametrize("size", [1, 6, 24, 96])
def test_buckets_hold_the_extremes_and_mean_of_their_steps(chart, size):
    values = np.random.default_rng(size).normal(size=960)
    values[::7] = np.nan
    item, groups = chart.steps(0, 1, values), values.reshape(-1, size)[2:7]
    expected = [way(groups, axis=1) for way in (np.nanmin, np.nanmean, np.nanmax)]
    assert np.array(item.buckets(size, slice(2, 7))) == pytest.approx(np.array(expected))
    assert item.extent_between(2000, 2100) is None


def test_a_click_in_the_legend_hides_the_series(qtbot, chart):
    chart.set_titles("")
    chart.steps(0, 1, [1, 2], "<b>x", "price")
    qtbot.mouseClick(chart.legend, Qt.MouseButton.LeftButton, pos=QPoint(8, 8))
    assert not legend(chart)["<b>x"].shown and pixels(chart.view, "price") == 0


def test_titles_stay_text_and_numbers_keep_their_unit(chart):
    assert chart.y_axis.label.toPlainText().strip() == "<b>Mass</b> (kg)"
    assert tick_texts(chart.y_axis, 0, 2e6, 60) == ["0", "1,000,000", "2,000,000"]
    assert tick_texts(chart.y_axis, 41, 79, 80) == ["50", "60", "70"]


def test_dates_follow_the_time_zone_through_a_clock_change(chart):
    chart.set_time_axis("Europe/Amsterdam")
    start = datetime(2023, 3, 26, tzinfo=ZoneInfo("Europe/Amsterdam")).timestamp()
    assert tick_texts(chart.x_axis, start, start + 3 * 3600, 400) == [
        "26 Mar",
        "01:00",
        "03:00",
        "04:00",
    ]
    assert tick_texts(chart.x_axis, start, start + 3 * 3.2e7, 300) == ["2024", "2025", "2026"]
    assert tick_texts(chart.x_axis, -1e18, -1e17) == []


def test_a_heat_map_spans_its_colour_scale_and_can_be_redrawn(chart):
    for _ in range(2):
        chart.clear()
        image = chart.heat_map([[1, 2], [np.nan, 5]], "EUR", ["a", "b"], (0, 24), decimals=0)
    assert list(image.levels) == [1, 5] and len(chart.marks) == 4
    assert chart.view.grab().toImage().pixelColor(400, 60).name() == "#fde725"


def test_an_open_chart_follows_the_theme(qapp, chart):
    chart.bars(["a"], {"A": [1]}, ["price"])
    try:
        apply_theme(qapp, "dark")
        assert colour("surface").lightness() < 60
        assert pixels(chart.view, "price") > 1000 and pixels(chart.view, "surface") > 1000
    finally:
        apply_theme(qapp, "light")


def test_a_chart_saves_at_twice_its_size_or_says_why_not(chart, dialogs, tmp_path):
    chart.line([0, 1], [0, 1])
    dialogs.paths += [tmp_path / "chart", tmp_path / "missing" / "chart.png"]
    chart.ask_to_save()
    chart.ask_to_save()
    assert QImage(str(tmp_path / "chart.png")).size() == chart.size() * 2
    assert "could not be written" in dialogs.shown[0]
