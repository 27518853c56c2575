"""One field: its label, editor, unit, help and error."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from h2desk.errors import InputError
from h2desk.project.fields import FieldSpec
from h2desk.project.model import Project
from h2desk.project.settings import time_zones

from ..kit.text import label
from .collections import ReferencesEditor, TableEditor
from .editors import ChoiceEditor, Editor, LineEditor, ParagraphEditor, SwitchEditor

_LABEL_CHARACTERS = 23
_NUMBER_CHARACTERS = 28
_UNIT_CHARACTERS = 24
_ROOMY_CHARACTERS = 125
_NOTHING = object()


def editor_for(spec: FieldSpec) -> Editor:
    match spec.kind:
        case "switch":
            return SwitchEditor(spec)
        case "choice" | "series" | "reference":
            return ChoiceEditor(spec)
        case "references":
            return ReferencesEditor(spec)
        case "numbers" | "table":
            return TableEditor(spec)
    if spec.name == "description":
        return ParagraphEditor(spec)
    return LineEditor(spec, sorted(time_zones()) if spec.name == "timezone" else None)


class FieldRow(QWidget):
    """Passes each finished entry to `apply`. One that is refused stays, with the reason."""

    committed = Signal()

    def __init__(
        self, spec: FieldSpec, apply: Callable[[Any], None], title: str | None = None
    ) -> None:
        super().__init__()
        self.spec, self._apply = spec, apply
        self._value: Any = _NOTHING
        self._project = Project()
        self._is_committing = False
        self.path = ""
        """Where an error about this field leads the user."""
        declared, character = spec.declared, self.fontMetrics().averageCharWidth()
        self.editor = editor_for(spec)
        self.editor.edited.connect(self.commit)
        self.editor.reverted.connect(self.revert)
        self.setFocusProxy(self.editor)
        self.label, self.unit = (
            label(title or declared.label, wrap=True),
            label(declared.unit, "muted"),
        )
        self.help, self.error = label(declared.help, "muted", True), label("", "error", True)
        self.remark = label("", "warning", True)
        self.label.setFixedWidth(_LABEL_CHARACTERS * character)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.label.setContentsMargins(0, 4, 0, 0)
        self.help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._is_roomy = False
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(2)
        grid.addWidget(self.label, 0, 0, 4, 1)
        if spec.kind in ("number", "integer"):
            self.editor.setFixedWidth(_NUMBER_CHARACTERS * character)
            grid.addWidget(self.editor, 0, 1)
            grid.addWidget(self.unit, 0, 2)
        else:
            grid.addWidget(self.editor, 0, 1, 1, 2)
        grid.setColumnStretch(2, 1)
        for line, text in enumerate((self.error, self.remark, self.help), 1):
            grid.addWidget(text, line, 1, 1, 2)
            text.setHidden(not text.text())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The help stands beside the field where there is room, and otherwise below it."""
        character, grid = self.fontMetrics().averageCharWidth(), self._grid
        is_roomy = self.width() > _ROOMY_CHARACTERS * character and self.spec.name != "description"
        if is_roomy != self._is_roomy:
            self._is_roomy = is_roomy
            grid.addWidget(self.help, *((0, 3, 4, 1) if is_roomy else (3, 1, 1, 2)))
            grid.setColumnStretch(2, not is_roomy)
            grid.setColumnStretch(3, is_roomy)
            grid.setColumnMinimumWidth(1, is_roomy * _NUMBER_CHARACTERS * character)
            grid.setColumnMinimumWidth(2, is_roomy * _UNIT_CHARACTERS * character)
            self.help.setContentsMargins(is_roomy * 12, is_roomy * 4, 0, 0)

    def show_value(self, value: Any, project: Project) -> None:
        """Show the project's value, unless it is unchanged and the user is typing another."""
        self._project = project
        self.editor.own_path = self.path.rpartition(".")[0]
        if value != self._value or not self.editor.is_touched():
            self._value = value
            self.revert()

    def forget(self) -> None:
        """Drop any entry: the next value shown belongs to something else."""
        self._value = _NOTHING

    def revert(self) -> None:
        self.editor.show_value(self._value, self._project)
        self.show_error("")
        self.remark.hide()

    def show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))
        control = self.editor.control
        if bool(control.property("refused")) != bool(text):
            control.setProperty("refused", bool(text))
            control.style().polish(control)

    def commit_or_refuse(self, refuse: Callable[[InputError], None]) -> None:
        if reason := self.commit():
            refuse(InputError(f"{self.label.text()}: {reason}", self.path))

    def commit(self) -> str:
        """Apply what has been entered. Returns why it was refused, if it was."""
        if self._is_committing or self._value is _NOTHING:
            return ""
        self._is_committing = True
        try:
            self.editor.finish()
            if not self.editor.is_touched():
                self.show_error("")
                return ""
            value, remark = self.editor.value(), self.editor.remark()
            self._apply(value)
        except InputError as error:
            self.show_error(reason := self._reason(error))
            return reason
        finally:
            self._is_committing = False
        self._value = value
        self.revert()
        self.committed.emit()
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark))
        return ""

    def _reason(self, error: InputError) -> str:
        """The message without the name of the field, which stands beside it already."""
        title, found, remedy = str(error).partition(f" ({error.path}): ")
        if not found:
            return str(error)
        is_own = (error.path or "").endswith(self.spec.name)
        return remedy if is_own else f"{title.rpartition(', ')[2]}: {remedy}"
