"""One line for each input that a study changes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from h2desk.errors import InputError
from h2desk.project.fields import Inputs, field_specs
from h2desk.project.model import Project
from h2desk.project.paths import Input, input_at
from h2desk.project.studies import Axis
from h2desk.project.validation import validated
from h2desk.studies.starters import restated

from ..forms import InputPicker, value_text
from ..forms.editors import Editor, LineEditor
from ..forms.row import editor_for
from ..kit.text import escaped, label
from .values import values_editor

_TITLE_CHARACTERS = 38
_NUMBER_CHARACTERS = 13
_LEADING = ("distribution", "relative")


class Cell(QWidget):
    """An editor under a caption. It hands finished entries to `apply`, or says what is wrong."""

    def __init__(self, editor: Editor, apply: Callable[[Any], None], error: Callable[[str], None]):
        super().__init__()
        self.editor, self._apply, self._error = editor, apply, error
        self.caption = label("", "muted")
        self._shown: tuple[Any, Project] | None = None
        editor.edited.connect(self.commit)
        editor.reverted.connect(self._revert)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        column.addWidget(self.caption)
        column.addWidget(editor)
        column.addStretch()

    def show_value(self, value: Any, project: Project, caption: str) -> None:
        is_typing = self._shown and self._shown[0] == value and self.editor.is_touched()
        self._shown = value, project
        self.caption.setText(caption)
        self.caption.setVisible(bool(caption))
        if not is_typing:
            self.editor.show_value(value, project)

    def commit(self) -> str:
        """Returns why the entry was refused, if it was."""
        if self._shown is None or not self.editor.is_touched():
            return ""
        try:
            self._apply(self.editor.value())
        except InputError as error:
            self._error(str(error))
            return str(error)
        self._revert()
        return ""

    def forget(self) -> None:
        self._shown = None

    def _revert(self) -> None:
        self._error("")
        if self._shown:
            self.editor.show_value(*self._shown)


class InputRow(QWidget):
    """Edits one entry: an `Axis`, a model of declared fields, or a bare value that is held."""

    def __init__(self, field: Input | None, path: str, entry: Any, apply: Callable[[Any], None]):
        super().__init__()
        self._field, self._entry, self._apply = field, entry, apply
        character = self.fontMetrics().averageCharWidth()
        self.title, self.now = label(path, wrap=True), label("No longer in the project", "muted")
        self.error, self.remove = label("", "error", wrap=True), QPushButton("Remove")
        self.error.hide()
        self.cells: dict[str, Cell] = {}
        line = QHBoxLayout()
        line.setSpacing(8)
        for name, editor in _editors(field, entry):
            self.cells[name] = Cell(editor, partial(self._change, name), self._show_error)
            is_long = name == "values"
            if not is_long:
                wide = 1 + (not name) + 0.3 * (not isinstance(editor, LineEditor))
                editor.setFixedWidth(int(wide * _NUMBER_CHARACTERS * character))
            line.addWidget(self.cells[name], 100 * is_long)
        line.addStretch(1)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        self.title.setFixedWidth(_TITLE_CHARACTERS * character)
        self.now.setFixedWidth(_TITLE_CHARACTERS * character)
        grid.addWidget(self.title, 0, 0)
        grid.addWidget(self.now, 1, 0, Qt.AlignmentFlag.AlignTop)
        grid.addLayout(line, 0, 1, 2, 1)
        grid.addWidget(self.remove, 0, 2, 2, 1, Qt.AlignmentFlag.AlignVCenter)
        grid.addWidget(self.error, 2, 1, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(1, 1)

    def show_entry(self, field: Input | None, entry: Any, project: Project) -> None:
        self._field, self._entry = field, entry
        if field is None:
            return
        self.title.setText(field.title)
        self.title.setToolTip(escaped(f"{field.spec.declared.help}\n{field.path}"))
        self.now.setText(f"Now: {value_text(field)}")
        unit = field.unit
        for name, cell in self.cells.items():
            if not name:
                cell.show_value(entry, project, unit or "Value")
            elif name == "values":
                count = f"{len(entry.values)} value{'s' * (len(entry.values) != 1)}"
                cell.show_value(entry.values, project, ", ".join(filter(None, [count, unit])))
            else:
                caption = cell.editor.spec.declared.label
                shown = "%" if getattr(entry, "relative", False) else unit
                if shown and name not in _LEADING:
                    caption += f", {shown}"
                if not entry.applies(name):
                    cell.forget()
                cell.show_value(getattr(entry, name), project, caption)
                cell.setVisible(entry.applies(name))

    def _change(self, name: str, value: Any) -> None:
        if not name:
            self._apply(value)
            return
        entry = validated(type(self._entry), {**dict(self._entry), name: value})
        if name == "relative" and self._field and entry != self._entry:
            entry = restated(entry, self._field)
        self._apply(entry)

    def _show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))


def _editors(field: Input | None, entry: Any) -> Iterator[tuple[str, Editor]]:
    if field is None:
        return
    if isinstance(entry, Axis):
        yield "values", values_editor(field.spec)
    elif isinstance(entry, Inputs):
        specs = field_specs(type(entry))
        order = (*_LEADING, "low", "likely", "high")
        for name in dict.fromkeys([*(name for name in order if name in specs), *specs]):
            editor = editor_for(specs[name])
            editor.setToolTip(escaped(specs[name].declared.help))
            yield name, editor
    else:
        yield "", editor_for(replace(field.spec, name="value"))


@dataclass(frozen=True)
class Section:
    """One of a study's lists of inputs."""

    title: str
    help: str
    accept: Callable[[Project], Callable[[Input], bool]]
    """Gives the test for the inputs that may be added."""
    first: Callable[[Input, Project], Any]
    """The entry of an input that has just been added."""


class InputRows(QWidget):
    """The rows of one `Section`. `apply` is given all entries by path after each change."""

    def __init__(self, section: Section, apply: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self._section, self._apply = section, apply
        self._entries: dict[str, Any] = {}
        self._project = Project()
        self._layout: list[tuple[str, bool]] = []
        self.rows: dict[str, InputRow] = {}
        self.title, self.help = label(section.title, "heading"), label(section.help, "muted", True)
        self.add = QPushButton("Add input\N{HORIZONTAL ELLIPSIS}")
        self.add.clicked.connect(self._pick)
        self._list = QVBoxLayout()
        self._list.setSpacing(8)
        top = QHBoxLayout()
        top.addWidget(self.title)
        top.addWidget(self.help, 1)
        top.addWidget(self.add)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addLayout(self._list)

    def show_entries(self, entries: dict[str, Any], project: Project) -> None:
        self._entries, self._project = entries, project
        fields = {path: _field(project, path) for path in entries}
        layout = [(path, field is None) for path, field in fields.items()]
        if layout != self._layout:
            # A row that stays keeps what is typed in it.
            kept = {path: self.rows.pop(path) for path, _ in set(layout) & set(self._layout)}
            self.forget()
            self._layout = layout
            for path, entry in entries.items():
                row = self.rows[path] = kept.get(path) or self._new_row(fields[path], path, entry)
                self._list.removeWidget(row)
                self._list.addWidget(row)
        for path, row in self.rows.items():
            row.show_entry(fields[path], entries[path], project)

    def cells(self) -> list[Cell]:
        return [cell for row in self.rows.values() for cell in row.cells.values()]

    def forget(self) -> None:
        """Drop the rows with anything typed in them."""
        for cell in self.cells():
            cell.forget()
        for row in self.rows.values():
            row.hide()
            row.deleteLater()
        self.rows, self._layout = {}, []

    def _new_row(self, field: Input | None, path: str, entry: Any) -> InputRow:
        row = InputRow(field, path, entry, partial(self._change, path))
        row.remove.clicked.connect(lambda: self._remove(path))
        return row

    def _pick(self) -> None:
        project, accept = self._project, self._section.accept(self._project)
        path = InputPicker.pick(self, project, lambda f: f.path not in self._entries and accept(f))
        if path:
            self._change(path, self._section.first(input_at(project, path), project))
            for cell in list(self.rows[path].cells.values())[:1]:
                cell.editor.setFocus()

    def _change(self, path: str, entry: Any) -> None:
        self._apply({**self._entries, path: entry})

    def _remove(self, path: str) -> None:
        self._apply({other: entry for other, entry in self._entries.items() if other != path})


def _field(project: Project, path: str) -> Input | None:
    try:
        return input_at(project, path)
    except InputError:
        return None
