"""A plain table, which the window, the workbook and CSV files all show."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

_ROWS_AT_ONCE = 4096
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]")
"""With those that turn the direction of the text after them."""


def one_line(text: str) -> str:
    """Without line breaks, tabs and other control characters, which would derail a reader."""
    return " ".join(_CONTROLS.sub(" ", text).split())


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    unit: str = ""
    """``%`` marks fractions that are shown as percentages."""
    decimals: int | None = None
    """None for text, times, and numbers that are shown as they stand, such as years."""
    values: Sequence[Any] | np.ndarray = ()

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def cells(self, start: int = 0, stop: int | None = None) -> list[Any]:
        """Plain Python values: text, numbers, datetimes, or None where there is no value."""
        part = self.values[start:stop]
        return [
            _plain(value) for value in (part.tolist() if isinstance(part, np.ndarray) else part)
        ]


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""
    """How to read it."""
    has_total: bool = False
    """Whether the last row sums up the others."""

    @classmethod
    def of_rows(
        cls,
        title: str,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Any]],
        note: str = "",
        has_total: bool = False,
    ) -> "Table":
        """From columns without values, and rows."""
        by_column = list(zip(*rows, strict=True)) or [()] * len(columns)
        filled = [replace(c, values=values) for c, values in zip(columns, by_column, strict=True)]
        return cls(title, filled, note, has_total)

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def column(self, title: str) -> Column:
        return {column.title: column for column in self.columns}[title]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            cells = (column.cells(start, start + _ROWS_AT_ONCE) for column in self.columns)
            yield from zip(*cells, strict=True)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None  # adding zero turns -0.0 into 0.0
    return value
