"""Turning tables with hours or dates across the top into one row per interval."""

import re
from itertools import pairwise, zip_longest

from h2desk.series.importing import limits
from h2desk.series.importing.numbers import is_missing
from h2desk.series.importing.stamps import cell_type, parse_clock
from h2desk.series.importing.text import Rows

HOUR_NUMBER = re.compile(r"(?:[^\W\d]{1,8}[ _.]?)?(\d{1,3})(?:[.,]0+)?[ab]?", re.I)
_TOP_ROWS = 40


def one_row_per_interval(rows: Rows) -> tuple[Rows, list[int]]:
    """The rows, reshaped if need be, and the row of the file that each came from."""
    if _has_dates_across(rows):
        limits.check_table(0, len(rows) * max(map(len, rows)))
        rows = [list(column) for column in zip_longest(*rows, fillvalue="")]
    for top, row in enumerate(rows[:_TOP_ROWS]):
        if len(row) >= 23 and (hours := _hour_labels(row)):
            return _unfold(rows, top, hours)
    return rows, list(range(1, len(rows) + 1))


def _has_dates_across(rows: Rows) -> bool:
    across = [
        [place for place, cell in enumerate(row[:12]) if cell_type(cell) == "date"]
        for row in rows[:_TOP_ROWS]
    ]
    dated = [places for places in across if places]
    widest = max(dated, key=len, default=[])
    few_rows = sum(len(places) > 1 for places in dated) == 1 and len(dated) < 4
    return few_rows and len(widest) >= 3 and widest[-1] - widest[0] < len(widest)


def _hour_labels(row: list[str]) -> dict[int, str]:
    """The columns whose headings count through a day, with the hour number or time of each."""
    labels, order = {}, []
    for place, cell in enumerate(map(str.strip, row[:120])):
        if number := HOUR_NUMBER.fullmatch(cell):
            labels[place] = number[1]
            order.append(float(number[1]))
        elif cell_type(cell) == "clock" and (clock := parse_clock(cell)):
            labels[place] = cell
            order.append(clock.minute)
    rises = [later - earlier for earlier, later in pairwise(order)]
    even = max(map(rises.count, (1, 15, 30, 60))) >= max(len(rises) - 3, 20)
    return labels if even and order[0] <= 60 and cell_type(row[0]) != "date" else {}


def _unfold(rows: Rows, top: int, hours: dict[int, str]) -> tuple[Rows, list[int]]:
    first = min(hours)
    corner = " ".join(rows[top][:first])
    unfolded = [*rows[:top], [f"Date {corner}", "Hour", "Series", "Value"]]
    lines = list(range(1, top + 2))
    for line, row in enumerate(rows[top + 1 :], top + 2):
        values = {place: row[place] for place in hours if place < len(row)}
        if all(map(is_missing, values.values())):
            continue
        types = [cell_type(cell) for cell in row[:first]]
        date = row[types.index("date")] if "date" in types else ""
        label = " ".join(row[place].strip() for place, kind in enumerate(types) if kind == "text")
        if not date and len(unfolded) > top + 1 and unfolded[-1][0]:
            date = label or "(no date)"  # A total or a mistyped day, which the caller tells apart.
        unfolded += [[date, hours[place], label, value] for place, value in values.items()]
        lines += [line] * len(values)
        limits.check_table(len(unfolded))
    return unfolded, lines
