import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QPalette

from h2desk.ui.kit.theme import apply_theme, colour
from support.window import field, plant


class Restylings(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.StyleChange
        return False


@pytest.fixture
def window(qapp, make_window):
    apply_theme(qapp, "light")
    yield make_window(plant())
    apply_theme(qapp, "light")


def test_a_switch_is_not_repeated_for_each_ancestor_and_reaches_hidden_pages(window):
    row = field(window, "finance.tax_percent")
    window.document.go_to("overview")
    row.editor.control.installEventFilter(restylings := Restylings())
    window.menus.actions["light"].trigger()
    assert restylings.count == 0
    window.menus.actions["dark"].trigger()
    assert 0 < restylings.count <= 2
    window.document.go_to("finance")
    assert row.unit.palette().color(QPalette.ColorRole.WindowText) == colour("muted")
    assert window.grab().toImage().pixelColor(3, 500) == colour("surface")
