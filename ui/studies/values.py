"""Editors for the list of values that an input takes: typed numbers, or ticked choices."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from h2desk.errors import InputError
from h2desk.project.fields import FieldSpec
from h2desk.project.model import Project
from h2desk.studies.sweep import inclusive_range

from ..forms import read_number, write_number
from ..forms.editors import Editor, LineEditor, options_of

_RANGE = re.compile(r"(\S+)\s+to\s+(\S+)(?:\s+(?:step|by)\s+(\S+))?", re.IGNORECASE)
_EMPTY = "none"
_COLUMNS = 3


def read_values(text: str, spec: FieldSpec) -> tuple[Any, ...]:
    """From text such as ``0; 5 to 20 step 5``. Commas separate too, unless they mark decimals."""
    separators = r";|,\s" if QLocale().decimalPoint() == "," else r"[;,]"
    values: list[Any] = []
    for part in filter(None, map(str.strip, re.split(separators, text))):
        if spec.optional and part.lower() == _EMPTY:
            values.append(None)
        elif spec.kind == "text":
            values.append(part)
        elif found := _RANGE.fullmatch(part):
            ends = (repr(_number(number or "1", spec)) for number in found.groups())
            try:
                values += inclusive_range(":".join(ends), spec.declared.label)
            except InputError:
                raise InputError(
                    f"The step of '{part}' must lead from the first number to the second, "
                    "in at most 10,000 steps."
                ) from None
        else:
            values.append(_number(part, spec))
    return tuple(dict.fromkeys(values))


def _number(text: str, spec: FieldSpec) -> float:
    if re.search(r"^0\d|\s", text):
        raise InputError("Leave out thousands separators, and put ; between the values.")
    return read_number(text, spec.kind == "integer")


def write_values(values: Sequence[Any]) -> str:
    texts = [
        write_number(value, grouped=False) if type(value) in (int, float) else str(value or _EMPTY)
        for value in values
    ]
    if len(values) > 3 and all(type(value) in (int, float) for value in values):
        steps = {Decimal(repr(b)) - Decimal(repr(a)) for a, b in pairwise(values)}
        if len(steps) == 1:
            return f"{texts[0]} to {texts[-1]} step {write_number(float(*steps), grouped=False)}"
    return "; ".join(texts)


def choices_of(spec: FieldSpec, project: Project) -> dict[Any, str]:
    if spec.kind == "switch":
        return {False: "No", True: "Yes"}
    empty = {None: spec.declared.empty} if spec.optional else {}
    return {**empty, **options_of(spec, project)}


class TypedValues(LineEditor):
    def show_value(self, value: Any, project: Project) -> None:
        super().show_value(write_values(value), project)

    def value(self) -> Any:
        return read_values(self.line.text(), self.spec)

    def remark(self) -> str:
        return ""


class TickedValues(Editor):
    """`boxes` holds a check box for each value on offer."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec, QWidget())
        self.boxes: dict[Any, QCheckBox] = {}
        self._options: dict[Any, str] = {}
        self._shown: set[Any] = set()
        self._grid = QGridLayout(self.control)
        self._grid.setContentsMargins(0, 4, 0, 0)
        self._grid.setHorizontalSpacing(16)
        self._grid.setColumnStretch(_COLUMNS, 1)

    def options(self, project: Project) -> dict[Any, str]:
        return choices_of(self.spec, project)

    def show_value(self, value: Any, project: Project) -> None:
        options = self.options(project)
        options |= {one: f"{one} (missing)" for one in value if one not in options}
        if options != self._options:
            self._offer(options)
        self._shown = set(value)
        for key, box in self.boxes.items():
            box.setChecked(key in self._shown)

    def value(self) -> Any:
        return tuple(key for key, box in self.boxes.items() if box.isChecked())

    def is_touched(self) -> bool:
        return set(self.value()) != self._shown

    def _offer(self, options: dict[Any, str]) -> None:
        for box in self.boxes.values():
            box.hide()
            box.deleteLater()
        self._options = options
        self.boxes = {
            key: QCheckBox(
                self.fontMetrics()
                .elidedText(text, Qt.TextElideMode.ElideRight, 240)
                .replace("&", "&&")
            )
            for key, text in options.items()
        }
        for place, box in enumerate(self.boxes.values()):
            box.clicked.connect(self.edited)
            self._grid.addWidget(box, *divmod(place, _COLUMNS))


class TickedScenarios(TickedValues):
    def options(self, project: Project) -> dict[Any, str]:
        return dict(project.scenario_titles)


def values_editor(spec: FieldSpec) -> Editor:
    if spec.kind not in ("number", "integer", "text"):
        return TickedValues(spec)
    editor = TypedValues(spec)
    editor.line.setPlaceholderText("Such as 0 to 20 step 5, or 30; 50; 70")
    return editor
