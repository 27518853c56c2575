import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from h2desk.table import Column, Table
from h2desk.ui.kit.tables import DataTable, TitledTable
from h2desk.ui.kit.text import Banner, Headline, Tiles, amount, compact, label, number
from support.charts import rows, shown

TABLE = Table.of_rows(
    "Sample",
    [Column("Name"), Column("Year"), Column("Mass", "kg", 1), Column("Share", "%", 0)],
    [("=1+1", 2030, 1234.56, 0.25), ("<b>x\ty", 2031, np.nan, -0.0)],
)


@pytest.fixture
def clipboard():
    yield QApplication.clipboard()
    QApplication.clipboard().clear()


def test_numbers_follow_the_locale():
    assert [number(1234.5, 2), number(-0.001, 1), number(0.125), number(None)] == [
        "1,234.50", "0.0", "0.125", "\N{EN DASH}",
    ]  # fmt: skip
    assert (amount(0.123, "%", 1), compact(2.5e6, "EUR", 0)) == ("12.3 %", ("2.50", "million EUR"))
    QLocale.setDefault(QLocale("de_DE"))
    assert number(1234.5, 2) == "1.234,50"


def test_labels_never_read_html(qtbot):
    assert label("<b>x").textFormat() == Qt.TextFormat.PlainText
    tiles = shown(qtbot, Tiles())
    tiles.set_figures([Headline("<b>x", 12_345, "kg", 0)])
    assert "&lt;b&gt;x: 12,345 kg" in tiles.tiles[0].toolTip()


def test_tiles_wrap_when_narrow(qtbot):
    tiles = shown(qtbot, Tiles(), 320, 200)
    tiles.set_figures([Headline("A", 1)] * 4)
    qtbot.waitUntil(lambda: len({tile.y() for tile in tiles.tiles}) == 2)


def test_a_banner_hides_without_text(qtbot):
    banner = shown(qtbot, Banner("warning", "Stale"))
    banner.set_text("")
    assert banner.isHidden()


def test_cells_are_formatted_by_their_column(qtbot):
    assert rows(shown(qtbot, DataTable(TABLE))) == [
        ["=1+1", "2030", "1,234.6", "25"],
        ["<b>x\ty", "2031", "\N{EN DASH}", "0"],
    ]


def test_a_copy_keeps_text_as_text_and_numbers_unrounded(qtbot, clipboard):
    QLocale.setDefault(QLocale("de_DE"))
    view = shown(qtbot, TitledTable())
    view.set_table(TABLE)
    view.copy_button.click()
    assert clipboard.text().splitlines() == [
        "Name\tYear\tMass (kg)\tShare (%)", "'=1+1\t2030\t1234,56\t25", "<b>x y\t2031\t\t0",
    ]  # fmt: skip
    html = clipboard.mimeData().html()
    assert '0;@">=1+1</td>' in html and "&lt;b&gt;x" in html and "<td>1234,56</td>" in html


def test_a_copied_heading_stays_in_its_cell(qtbot, clipboard):
    shown(qtbot, DataTable(Table("", [Column("a\tb\n\0c", values=["x\x1by"])]))).copy_whole()
    assert clipboard.text() == "a b c\nx y\n"


def test_control_c_copies_the_selection(qtbot, clipboard):
    view = shown(qtbot, DataTable(TABLE))
    view.selectColumn(1)
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert clipboard.text() == "Year\n2030\n2031\n"


def test_a_long_table_reads_only_the_rows_in_view(qtbot):
    class Counted(list):
        reads = 0

        def __getitem__(self, part):
            Counted.reads += len(found := super().__getitem__(part))
            return found

    view = shown(qtbot, DataTable(Table("Long", [Column("N", "", 0, Counted(range(200_000)))])))
    view.grab()
    assert view.text(199_999, 0) == "199,999" and Counted.reads < 1000


def test_a_long_last_text_is_cut_short_before_the_table_scrolls_sideways(qtbot):
    columns = (Column("Mean", decimals=2), Column("Origin"))
    view = DataTable(Table.of_rows("Series", columns, [(1.0, "a long file name " * 9)]))
    qtbot.addWidget(view)
    view.resize(300, 100)
    view.show()
    assert view.horizontalHeader().length() == view.viewport().width()
