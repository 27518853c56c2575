"""What the reader detected and what it asks, each in a field that can be corrected."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QLineEdit, QWidget

from h2desk.errors import InputError
from h2desk.project.series import KINDS
from h2desk.project.settings import time_zones
from h2desk.series.gaps import GAP_RULES
from h2desk.series.importing import Answers, parse_answers
from h2desk.series.importing.preview import Preview
from h2desk.series.importing.units import UNIT_CHOICES

from ..forms import Choice, read_number, write_number
from ..kit.text import label
from .preview import STEP_NAMES

_TITLES = {
    "sheet": "Sheet",
    "column": "Column",
    "kind": "Kind",
    "unit": "Unit",
    "eur_per_currency": "Exchange rate",
    "rated_power_mw": "Rated power (MW)",
    "timezone": "Time zone",
    "year": "First year",
    "day_first": "Dates",
    "decimal": "Decimal mark",
    "step_minutes": "Step",
    "gaps": "Gaps",
}
_TYPED = ("eur_per_currency", "rated_power_mw", "year")
_OF_COLUMN = ("unit", "eur_per_currency", "rated_power_mw", "decimal", "step_minutes", "gaps")
_DEPENDENT = {
    "sheet": ("column", "kind", *_OF_COLUMN),
    "column": ("kind", *_OF_COLUMN),
    "kind": ("unit",),
    "unit": ("eur_per_currency",),
}
_OWN_ZONE = "As each stamp says"


class AnswersForm(QWidget):
    changed = Signal()

    def __init__(self, answers: Answers, project_zone: str) -> None:
        super().__init__()
        self.answers, self._first = answers, answers
        # Etc/GMT+1 is an hour behind UTC, which nobody expects.
        named = sorted(zone for zone in time_zones() if "/" in zone and "Etc/" not in zone)
        self._zones = [project_zone, "UTC", "UTC+1", "UTC+2", *named]
        self._zones += [f"UTC{hours:+}" for hours in range(-12, 15) if hours]
        self.controls: dict[str, Any] = {}
        self.questions: dict[str, QLabel] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key, title in _TITLES.items():
            control = self.controls[key] = QLineEdit() if key in _TYPED else Choice()
            if isinstance(control, Choice):
                control.setPlaceholderText("Choose…")
                control.activated.connect(partial(self._picked, key))
            else:
                control.editingFinished.connect(partial(self._typed, key))
            self.questions[key] = label("", "warning", wrap=True)
            self._form.addRow(title, control)
            self._form.addRow("", self.questions[key])
            self._form.setRowVisible(control, False)
            self._ask(key, "")

    def show_preview(self, preview: Preview) -> None:
        findings = preview.reading.findings if preview.reading else None
        given = {key: value for key, value in vars(self.answers).items() if value is not None}
        values = {**given, **findings.detected} if findings else given
        asked = {question.key: question.text for question in findings.questions} if findings else {}
        for key, control in self.controls.items():
            value, options = values.get(key), self._options(key, preview, values)
            if key in _TYPED:
                control.setText("" if value is None else write_number(value, grouped=False))
            else:
                if value is not None and value not in options:
                    options = {value: str(value), **options}
                control.offer(options, None if key in asked else value)
            # After a failed reading, whatever could mend it stays at hand.
            mending = not findings and key in ("sheet", "column") and len(options) > 1
            self._form.setRowVisible(control, key in values or key in asked or mending)
            self._ask(key, asked.get(key, "").partition(" There are '")[0])
        if findings and "timezone" not in findings.detected:
            self.controls["timezone"].offer({"": _OWN_ZONE}, "")
            daily = findings.detected["step_minutes"] == 1440
            self._form.setRowVisible(self.controls["timezone"], not daily)

    def commit(self) -> None:
        """Take what is being typed, or raise `InputError`."""
        for key in _TYPED:
            self._typed(key)
            if self.controls[key].isModified():
                raise InputError(self.questions[key].text())

    def _options(self, key: str, preview: Preview, values: dict[str, Any]) -> dict[Any, str]:
        names = {
            "sheet": preview.sheets,
            "column": preview.columns,
            "unit": UNIT_CHOICES[values.get("kind", "price")],
            "timezone": self._zones,
        }
        labelled: dict[str, dict[Any, str]] = {
            "kind": {kind: title for kind, (title, _) in KINDS.items()},
            "day_first": {True: "Day first (31/01)", False: "Month first (01/31)"},
            "decimal": {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"},
            "step_minutes": STEP_NAMES,
            "gaps": GAP_RULES,
        }
        return labelled.get(key) or {name: name for name in names.get(key, ())}

    def _ask(self, key: str, text: str) -> None:
        self.questions[key].setText(text)
        self._form.setRowVisible(self.questions[key], bool(text))

    def _picked(self, key: str, _index: int) -> None:
        if (value := self.controls[key].chosen) != "":
            self._answer(key, value)

    def _typed(self, key: str) -> None:
        line = self.controls[key]
        if not line.isModified():
            return
        try:
            value = read_number(line.text(), key == "year") if line.text().strip() else None
            if value is not None:
                parse_answers([f"{key}={value}"])
        except InputError:
            wanted = "a year from 1900 to 2200" if key == "year" else "a number above zero"
            self._ask(key, f"{_TITLES[key]}: enter {wanted}, such as {_example(key)}.")
            return
        line.setModified(False)
        self._answer(key, value)

    def _answer(self, key: str, value: Any) -> None:
        forgotten = {other: getattr(self._first, other) for other in _DEPENDENT.get(key, ())}
        self.answers = replace(self.answers, **forgotten, **{key: value})
        self.changed.emit()


def _example(key: str) -> str:
    return write_number(2024 if key == "year" else 1.5, grouped=False)
