"""Rows, columns and scrolling pages with the window's spacing."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QLayout, QScrollArea, QWidget

Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A pair gives a stretch factor, and None is empty space that stretches."""


def _box(direction: QBoxLayout.Direction, parts: tuple[Part, ...]) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(8)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box


def row(*parts: Part) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts)


def column(*parts: Part) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(*parts: Part) -> QScrollArea:
    """A column that scrolls when the window is too low for it."""
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidgetResizable(True)
    area.setWidget(holder(column(*parts)))
    return area


def order_tabs(parent: QWidget) -> None:
    """Make the Tab key follow the layout, also through widgets that were added late."""
    for before, after in pairwise(_tab_stops(parent.layout())):
        QWidget.setTabOrder(before, after)


def _tab_stops(layout: QLayout | None) -> Iterator[QWidget]:
    items = map(layout.itemAt, range(layout.count())) if layout else ()
    for item in filter(None, items):
        if (widget := item.widget()) is None:
            yield from _tab_stops(item.layout())
        elif (policy := _focus_policy(widget)) & Qt.FocusPolicy.TabFocus:
            widget.setFocusPolicy(policy)  # Qt stops at a proxy's holder, but would not move it
            yield widget
        else:
            yield from _tab_stops(widget.layout())


def _focus_policy(widget: QWidget) -> Qt.FocusPolicy:
    return _focus_policy(proxy) if (proxy := widget.focusProxy()) else widget.focusPolicy()
