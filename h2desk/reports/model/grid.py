"""Named cells and rows of yearly formulas that can refer to one another before they exist.

In a formula, ``[key]`` is that row's cell in the same year, ``[key<]`` the one a year earlier and
``[key>]`` a year later. ``[key:]`` is the row over the years of operation, ``[key::]`` the same
from the start, ``[key^]`` its cell at the start and ``[key$]`` its last.
"""

import re
from dataclasses import dataclass, field

from openpyxl.cell import Cell
from openpyxl.utils import absolute_coordinate, get_column_letter
from openpyxl.workbook.defined_name import DefinedName

from h2desk.common import Floats
from h2desk.reports.book import Book
from h2desk.reports.sheets import Sheet, number_format

_REFERENCE = re.compile(r"\[(\w+)(<|>|::|:|\^|\$)?\]")
_START = 3
"""The column of year 0."""


@dataclass
class Formulas:
    book: Book
    years: list[int]
    warning: str = ""
    """For the top of every sheet."""
    _rows: dict[str, tuple[str, int]] = field(default_factory=dict)
    _formulas: list[tuple[Cell, str]] = field(default_factory=list)

    def name(self, name: str, cell: Cell) -> None:
        place = f"'{cell.parent.title}'!{absolute_coordinate(cell.coordinate)}"
        self.book.workbook.defined_names[name] = DefinedName(name, attr_text=place)

    def formula(
        self, sheet: Sheet, column: int, text: str, format: str = "", style: str = ""
    ) -> Cell:
        """In the sheet's next free row. `finish` writes it."""
        cell = sheet.put(sheet.row, column, None, style, format, "right")
        self._formulas.append((cell, text))
        sheet.widen(column, 15)
        return cell

    def finish(self) -> None:
        for cell, text in self._formulas:
            cell.value = f"={self._resolved(text, cell)}"

    def _resolved(self, text: str, cell: Cell) -> str:
        def address(match: re.Match[str]) -> str:
            (tab, row), mark = self._rows[match[1]], match[2]
            start, first, last = (
                f"${get_column_letter(_START + year)}${row}" for year in (0, 1, len(self.years))
            )
            fixed = {":": f"{first}:{last}", "::": f"{start}:{last}", "^": start, "$": last}
            column = cell.column + {"<": -1, ">": 1}.get(mark, 0)
            place = fixed.get(mark) or f"{get_column_letter(column)}{row}"
            return place if tab == cell.parent.title else f"'{tab}'!{place}"

        return _REFERENCE.sub(address, text)

    def timeline(self, name: str, title: str, note: str) -> "Timeline":
        """A new sheet with a column for each year."""
        sheet = self.book.sheet(name, title)
        sheet.paragraph(note)
        sheet.paragraph(self.warning, "warning")
        sheet.header(["Year", "Source", "Start", *self.years], left=(0, 1))
        sheet.freeze()
        return Timeline(self, sheet)

    def register(self, key: str, sheet: Sheet) -> None:
        self._rows[key] = sheet.cells.title, sheet.row


@dataclass(frozen=True)
class Timeline:
    grid: Formulas
    sheet: Sheet

    def section(self, title: str) -> None:
        self.sheet.section(title, _START + len(self.grid.years))

    def _begin(self, key: str, title: str, source: str, style: str) -> None:
        self.grid.register(key, self.sheet)
        self.sheet.fit(self.sheet.put(self.sheet.row, 1, title, style))
        self.sheet.put(self.sheet.row, 2, source, style or "note", align="left")

    def fixed(self, key: str, title: str, values: Floats, decimals: int = 0) -> None:
        """The engine's value for each year of operation."""
        sheet = self.sheet
        self._begin(key, title, "Not live", "fixed")
        for column, value in enumerate([None, *values.tolist()], _START):
            sheet.put(sheet.row, column, value, "fixed", number_format("", decimals))
        sheet.row += 1

    def live(
        self,
        key: str,
        title: str,
        yearly: str,
        start: str = "",
        decimals: int = 0,
        total: bool = False,
    ) -> None:
        """A formula for the years of operation, and one for the start. Either may be empty."""
        sheet, style = self.sheet, "total" * total
        self._begin(key, title, "Formula", style)
        for column, text in enumerate([start, *[yearly] * len(self.grid.years)], _START):
            if text:
                self.grid.formula(sheet, column, text, number_format("", decimals), style)
            else:
                sheet.put(sheet.row, column, None, style)
        sheet.row += 1
