"""A result that can be checked by hand, and ways to look at what a widget drew."""

from functools import cache

import numpy as np
from PySide6.QtGui import QImage

from h2desk.results.run import run
from h2desk.ui.kit.theme import colour
from support.summaries import worked_project


@cache
def worked_result():
    return run(worked_project())


def pixels(widget, quantity):
    """How many pixels of a widget have the colour of a quantity."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    drawn = np.frombuffer(image.constBits(), np.uint32)
    return int((drawn == colour(quantity).rgb()).sum())


def shown(qtbot, widget, width=1150, height=640):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    with qtbot.waitExposed(widget):
        widget.show()
    return widget


def legend(chart):
    return {entry.name: entry for entry in chart.legend.entries}


def tiles(widget):
    return {tile.title.text(): tile.value.text() for tile in widget.tiles.tiles}


def rows(view):
    """The text of a `DataTable`."""
    columns = range(len(view.table.columns))
    return [[view.text(row, column) for column in columns] for row in range(len(view.table))]
