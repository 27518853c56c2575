"""No name, however long, may push the window or a dialog off the screen."""

import json

import pytest
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QComboBox, QTabWidget

from h2desk.examples import example
from h2desk.project.model import LISTS, Project
from h2desk.project.paths import with_values
from h2desk.results.run import run
from h2desk.saved import Saved
from h2desk.ui.kit.text import label
from h2desk.ui.pages import PAGES
from support.window import click, finish_jobs

SCREEN = (1366, 740)


def with_long_names(project, name):
    inputs = project.model_dump(mode="json", exclude={"series"})
    for items in map(inputs.get, LISTS):
        for number, item in enumerate(items):
            item["name"] = f"{number}{name}"
    text = json.dumps({**inputs, "name": name})
    series = {f"{old}{name}": values for old, values in project.series.items()}
    for old in project.series:
        text = text.replace(f'series": "{old}"', f'series": "{old}{name}"')
    return Project(**json.loads(text), series={**project.series, **series})


def too_large(window):
    QApplication.processEvents()
    QApplication.processEvents()
    areas = [a for a in window.findChildren(QAbstractScrollArea) if a.isVisible()]
    inner = [area.widget() for area in areas if hasattr(area, "widget")]
    is_wide = any(widget.width() > SCREEN[0] for widget in (window, *inner))
    return is_wide or window.height() > SCREEN[1]


@pytest.mark.parametrize("name", ["W" * 500, "North Sea " * 50], ids=["one word", "words"])
def test_every_page_and_tab_keeps_its_size(qtbot, make_window, name):
    project = with_values(example("offtake-contracts"), {"timeline.years": 1, "timeline.days": 2})
    project = with_long_names(project, name)
    window, faults = make_window(), []
    window.document.open(Saved(project, run(project, project.scenarios[0].id)))
    lists = [f"{section}.{item.id}" for section in LISTS for item in getattr(project, section)]
    for target in (*PAGES, *lists):
        window.document.go_to(target)
        page = window.workspace.page(window.workspace.current)
        if target.startswith("studies.") and page.panel.study.kind == "comparison":
            click(page.panel.run_button)
            finish_jobs(qtbot, window.document)
        tabs = page.findChild(QTabWidget) if target in PAGES or "studies" in target else None
        for index in range(tabs.count()) if tabs else [0]:
            if tabs:
                tabs.setCurrentIndex(index)
            if too_large(window):
                faults.append((target, index, window.size().toTuple()))
                window.resize(*SCREEN)
    assert not faults
    window.document.go_to("data")
    data = window.workspace.page("data")
    data.download("energy_charts")
    assert not too_large(data.dialog)
    assert all(box.width() < SCREEN[0] for box in window.findChildren(QComboBox))
    data.dialog.reject()


def test_a_label_that_is_cut_keeps_its_text_for_the_tooltip(qtbot):
    qtbot.addWidget(shown := label("<b>" + "W" * 500))
    assert shown.text() == "<b>" + "W" * 500 and "&lt;b&gt;WW" in shown.toolTip()
    shown.setText("Short")
    assert (shown.toolTip(), shown.minimumWidth()) == ("", 0)
