"""Reading one series from a file, in two stages so that answers can be changed cheaply."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from h2desk.common import Floats
from h2desk.errors import InputError
from h2desk.project.series import KINDS, Series, SeriesKind
from h2desk.series.gaps import Gap, describe_gaps, fill_gaps, find_gaps
from h2desk.series.importing import units
from h2desk.series.importing.answers import Answers, Findings
from h2desk.series.importing.choices import Choice, find_choices, pick
from h2desk.series.importing.files import Sheet, open_sheets, read_bytes
from h2desk.series.importing.grid import coarsened, counted_grid, stamped_grid
from h2desk.series.importing.numbers import parse_numbers
from h2desk.series.importing.table import Table, find_table
from h2desk.series.importing.timing import Timing, find_timing, local_times

_PLACEHOLDERS = (-999, -9999, -99999, 9999, 99999)


@dataclass(frozen=True)
class Reading:
    """A column as read. While `findings` has questions it rests on stand-ins, fit for a preview."""

    kind: SeriesKind
    start_utc: datetime
    step_minutes: int
    values: Floats
    """In `unit`, with gaps unfilled, from the first value to the last."""
    unit: str
    stored: Floats
    """The same in the unit of the kind."""
    stamped: bool
    source: str
    licence: str
    findings: Findings

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.values))

    @cached_property
    def gaps(self) -> list[Gap]:
        return find_gaps(self.values, self.start_utc, self.step_minutes)

    def series(self) -> Series:
        """The series for a project. Raises `InputError` with the first open question."""
        if self.findings.questions:
            raise self.findings.questions[0].error()
        series = Series(
            self.kind, self.start_utc, self.step_minutes, self.stored, self.source, self.licence
        )
        return fill_gaps(series, self.findings.answers.gaps or "keep")


@dataclass(frozen=True)
class _Layout:
    table: Table
    timing: Timing | None
    choices: list[Choice]


class Source:
    """A file or pasted text whose structure has been worked out."""

    def __init__(self, name: str, sheets: list[Sheet]) -> None:
        self.name = name
        self._layouts: dict[str, _Layout] = {}
        problems = []
        for sheet in sheets:
            try:
                table = find_table(sheet)
                timing = find_timing(table)
                self._layouts[sheet.name] = _Layout(table, timing, find_choices(table, timing))
            except InputError as error:
                problems.append((len(sheet.rows), sheet.name, error))
        longest = max((len(layout.table.lines) for layout in self._layouts.values()), default=0)
        if not self._layouts:
            raise max(problems, key=lambda p: p[0], default=(0, "", InputError("It is empty.")))[2]
        # A sheet of remarks is passed over, but a long one that fails may be the one wanted.
        self._unread = {name: error for rows, name, error in problems if rows > longest / 2}
        self._layouts = {
            name: layout
            for name, layout in self._layouts.items()
            if layout.timing or len(layout.table.lines) >= min(longest, 24)
        }

    @classmethod
    def from_file(cls, path: str | PathLike[str]) -> "Source":
        name = Path(path).name
        with naming(name), _without_collection():
            return cls(name, open_sheets(read_bytes(Path(path))))

    @classmethod
    def from_text(cls, text: str, name: str = "Pasted cells") -> "Source":
        with naming(name):
            return cls(name, open_sheets(text.encode(errors="replace")))

    @property
    def sheets(self) -> list[str]:
        return [*self._layouts, *self._unread]

    def columns(self, sheet: str | None = None) -> list[str]:
        layout = self._layouts.get(self.sheets[0] if sheet is None else sheet)
        return [choice.name for choice in layout.choices] if layout else []

    def read(self, answers: Answers) -> Reading:
        with naming(self.name):
            findings = Findings(answers)
            return self._read(self._layout(findings), findings)

    def _layout(self, findings: Findings) -> _Layout:
        name, listed = findings.answers.sheet, ", ".join(f"'{n}'" for n in self.sheets[:30])
        if name in self._unread:
            raise InputError(f"Sheet '{name}': {self._unread[name]}")
        if name and name not in self._layouts:
            raise InputError(f"There is no sheet '{name}' with a table. There are {listed}.")
        if len(self.sheets) > 1:
            if not name:
                findings.ask("sheet", f"Which sheet should be read? There are {listed}.")
            findings.detected["sheet"] = name or self.sheets[0]
        return self._layouts[name or self.sheets[0]]

    def _read(self, layout: _Layout, findings: Findings) -> Reading:
        table, timing, title = layout.table, layout.timing, layout.table.surroundings
        findings.notes += table.notes
        choice = pick(layout.choices, findings)
        values = _values(choice, table, findings)
        kind = _kind(choice, values, findings)
        currency = units.find_currency(choice.heading) or units.find_currency(title) or ""
        unit = units.settle_unit(
            kind, choice.unit, f"{choice.heading} {currency}", values, findings
        )
        energy = unit.standard in units.MEGAWATTS and unit.standard.endswith("h")
        if timing:
            times = local_times(timing, table.lines, findings).take(choice.rows)
            grid = stamped_grid(times, values, timing, title, energy, findings)
        else:
            grid = counted_grid(values, findings)
        grid = coarsened(grid, energy, findings)
        values = grid.values * unit.factor
        stored = units.stored_values(values, kind, unit, grid.step_minutes, title, findings)
        reading = Reading(
            kind,
            datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=grid.start_minute),
            grid.step_minutes,
            values,
            unit.standard,
            stored,
            timing is not None,
            self._describe(choice, len(layout.choices), unit, findings),
            _licence(title),
            findings,
        )
        # Under a stand-in for the zone or the order of dates, gaps may be no gaps.
        if reading.gaps and not {q.key for q in findings.questions} & {"timezone", "day_first"}:
            findings.detected["gaps"] = findings.answers.gaps
            if not findings.answers.gaps:
                findings.ask("gaps", f"{describe_gaps(reading.gaps)}. How should gaps be filled?")
        return reading

    def _describe(self, choice: Choice, choices: int, unit: units.Unit, findings: Findings) -> str:
        detected, parts = findings.detected, [self.name]
        parts += [detected["sheet"]] if "sheet" in detected else []
        parts += [choice.name] if choices > 1 or detected["kind"] == "wind_speed" else []
        parts += [f"read as {unit.text}"] if unit.text != KINDS[detected["kind"]][1] else []
        if rate := detected.get("eur_per_currency"):
            parts.append(f"at {rate:g} EUR per {unit.currency}")
        if rated_mw := detected.get("rated_power_mw"):
            parts.append(f"rated {rated_mw:g} MW")
        return ", ".join(parts)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of any message about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


@contextmanager
def _without_collection() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some takes a third of the reading time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _values(choice: Choice, table: Table, findings: Findings) -> Floats:
    cells, lines = choice.column.cells, table.lines[choice.rows]
    if len(choice.rows) < len(cells):
        cells = [cells[row] for row in choice.rows.tolist()]
    others = (cell for column in table.columns if column.type == "number" for cell in column.sample)
    values = parse_numbers(cells, lines, others, table.separator, findings)
    if np.isnan(values).all():
        raise InputError(f"'{choice.name}' has no values. Pick another column.")
    if len(odd := np.flatnonzero(np.isin(values, _PLACEHOLDERS))) and (
        np.median(np.abs(values[~np.isnan(values)])) < 500
    ):
        findings.notes.append(
            f"Row {lines[odd[0]]} holds {values[odd[0]]:g}, which was read as a value. "
            "If it marks a gap, empty such cells."
        )
    return values


def _kind(choice: Choice, values: Floats, findings: Findings) -> SeriesKind:
    answers = findings.answers
    kind = answers.kind or choice.kind
    if not answers.kind and answers.unit and (unit := units.find_unit(answers.unit)):
        kind = kind if kind in unit.kinds else unit.kinds[0]
    if not kind:
        kind = "profile" if np.nanmin(values) == 0 and (values == 0).mean() > 0.2 else "price"
        findings.notes.append(
            f"Nothing says what the values are. They were taken as a {KINDS[kind][0].lower()}."
        )
    elif not (choice.unit or answers.unit) and {kind, choice.kind} == {"price", "profile"}:
        looks = "capacity factors" if kind == "price" else "a power price"
        findings.ask("unit", f"'{choice.name}' looks like {looks}. What is its unit?")
    findings.detected["kind"] = kind
    return kind


def _licence(title: str) -> str:
    if match := re.search(r"creativecommons.org/licenses/([a-z-]+)/([\d.]*\d)", title):
        return f"CC {match[1].upper()} {match[2]}"
    match = re.search(r"(?im)licen[cs]e\w*: *(.{3,200})|^(.{0,60}(?:\(c\)|©).{0,100})", title)
    return (match[1] or match[2]).strip() if match else ""


def read_series(
    path: str | PathLike[str],
    kind: SeriesKind | None = None,
    column: str | None = None,
    timezone: str | None = None,
    notify: Callable[[str], None] | None = None,
    **answers: Any,
) -> Series:
    """The series in a file. `notify` is told of each assumption; a doubt raises `InputError`."""
    source = Source.from_file(path)
    reading = source.read(Answers(kind=kind, column=column, timezone=timezone, **answers))
    with naming(source.name):
        series = reading.series()
    if notify:
        for note in reading.findings.notes:
            notify(f"{source.name}: {note}")
    return series
