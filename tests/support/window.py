"""Drives the window as a user does."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QPushButton

from h2desk.ui.forms import FieldRow
from support.projects import small_project

PATIENCE_MS = 60_000


def plant(**sections):
    """Two days of a small plant with a CAPEX item."""
    capex = [{"id": "stack", "name": "Stack", "basis": "per_electrolyser_kw", "amount_eur": 900}]
    return small_project([20, 90] * 24, **{"capex": capex, **sections})


def click(widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def type_into(row, text, enter=True):
    line = row.editor.control
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Delete)
    QTest.keyClicks(line, text)
    if enter:
        QTest.keyClick(line, Qt.Key.Key_Return)


def choose(row, text):
    box = row.editor.control
    assert box.findText(text) >= 0, [box.itemText(n) for n in range(box.count())]
    box.setCurrentIndex(box.findText(text))


def field(window, path):
    """Go to an input and return its row."""
    window.document.go_to(path)
    QApplication.processEvents()
    (row,) = [row for row in window.findChildren(FieldRow) if row.path == path and row.isVisible()]
    return row


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(9, 9), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *how))


def finish_jobs(qtbot, document):
    qtbot.waitUntil(lambda: not document.jobs.is_busy, timeout=PATIENCE_MS)


def long_lived(**sections):
    """A whole year of the same plant, and two more in its life. Inflation changes their hours."""
    capex = [{"id": "stack", "name": "Stack", "basis": "per_electrolyser_kw", "amount_eur": 900}]
    defaults = {
        "timeline": {"days": None},
        "finance": {"lifetime_years": 3, "inflation_percent": 2},
        "scenarios": [{"id": "big", "name": "Big", "overrides": {"electrolyser.capacity_mw": 20}}],
        "capex": capex,
    }
    return small_project([20, 59, 90] * 2920, **{**defaults, **sections})


def choose_scenario(window, title):
    box = window.workspace.scenario
    box.setCurrentIndex(box.findText(title))
    box.activated.emit(box.currentIndex())


def rename_series(window, monkeypatch, old, new):
    window.document.go_to("data")
    inventory = window.workspace.page("data").inventory
    inventory.select(old)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (new, True))
    (button,) = [b for b in inventory.findChildren(QPushButton) if b.text().startswith("Rename")]
    button.click()
    assert new in window.document.project.series
