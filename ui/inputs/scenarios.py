"""The scenario editor: series to swap and inputs to override."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from h2desk.errors import InputError
from h2desk.project.fields import Declaration, FieldSpec
from h2desk.project.model import Project, Scenario
from h2desk.project.paths import (
    in_scenario,
    input_at,
    series_inputs,
    with_group,
    with_values,
)

from ..document import Document
from ..forms import FieldRow, InputPicker, ItemList, value_text
from ..kit.layout import column
from ..kit.text import Banner, label
from ..page import Page


def scenario_list(document: Document) -> ItemList:
    columns = {
        "Series swapped": lambda scenario: str(len(scenario.series)),
        "Inputs changed": lambda scenario: str(len(scenario.overrides)),
    }
    items = ItemList(document, "scenarios", columns, "There is only the base scenario.")
    changes = ScenarioChanges(document)
    items.column.addWidget(changes)
    items.selected.connect(changes.set_path)
    changes.set_path(items.path)
    return items


class _Refused(NamedTuple):
    entry: Any
    reason: str
    error: InputError
    instead_of: Any
    """The override that it was to replace."""


class ScenarioChanges(Page):
    """`swaps` holds a row for each series in use, and `overrides` one for each changed input."""

    follows = ("project_changed",)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._path = ""
        self._layout_key: object = None
        self._shown: dict[str, Any] = {}
        self._set_aside: dict[tuple[str, str], _Refused] = {}
        """By the paths of the scenario and of the input, refused entries that have no row."""
        self.swaps: dict[str, FieldRow] = {}
        self.overrides: dict[str, FieldRow] = {}
        self.removers: dict[str, QToolButton] = {}
        self._rows = QWidget()
        self.problem = Banner("error")
        self.add_button = QPushButton("Change an input…")
        self.add_button.clicked.connect(self._add)
        self._column = column(self._rows, self.problem)
        self._column.addWidget(self.add_button, 0, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(self._column)
        document.committing.connect(self._commit)
        document.replaced.connect(self._forget)

    def set_path(self, path: str) -> None:
        """Edit another scenario. A refused entry waits for the user's return."""
        for row in list(self.overrides.values()):
            row.commit()
        self._put_refused_aside()
        self._path, self._layout_key = path, None
        self.setHidden(not path)
        self.invalidate()

    def refresh(self) -> None:
        project, scenario = self.document.project, self._scenario()
        if scenario is None:
            return
        seen = self._seen(scenario)
        used = [field.value for field in series_inputs(seen)]
        names = [
            name for name in dict.fromkeys([*used, *scenario.series]) if name in project.series
        ]
        titles = {path: _title(project, path) for path in scenario.overrides}
        if (
            key := (self._path, [(n, project.series[n].kind) for n in names], titles)
        ) != self._layout_key:
            self._layout_key = key
            self._put_refused_aside()
            self._build(names, titles)
        self._shown = dict(scenario.overrides)
        self._drop_outdated()
        for name, row in self.swaps.items():
            row.show_value(scenario.series.get(name, name), project)
        for path, row in self.overrides.items():
            row.show_value(input_at(seen, path).value, project)
            row.unit.setText(input_at(seen, path).unit)
            row.help.setText(f"Base: {value_text(input_at(project, path))}. {_idle(seen, path)}")
            row.help.show()
            if refused := self._set_aside.pop((self._path, path), None):
                row.editor.retype(refused.entry)
                row.show_error(refused.reason)

    def _scenario(self) -> Scenario | None:
        scenarios = self.document.project.scenarios
        return next((one for one in scenarios if f"scenarios.{one.id}" == self._path), None)

    def _seen(self, scenario: Scenario) -> Project:
        """The project in this scenario, or with as many of its changes as can be applied."""
        project = self.document.project
        try:
            seen = in_scenario(project, scenario.id)
        except InputError as error:
            self.problem.set_text(str(error))
            for path, value in scenario.overrides.items():
                with suppress(InputError):
                    project = with_values(project, {path: value})
            return project
        self.problem.set_text("")
        return seen

    def _build(self, names: list[str], titles: dict[str, str | None]) -> None:
        project, rows = self.document.project, QWidget()
        rows.setLayout(stack := column())
        self.swaps, self.overrides, self.removers = {}, {}, {}
        stack.addWidget(label("Series", "heading"))
        for name in names:
            declared = Declaration(f"In place of '{name}'", series=project.series[name].kind)
            spec = FieldSpec(name, "series", False, name, declared)
            self.swaps[name] = FieldRow(spec, partial(self._swap, name))
            stack.addWidget(self.swaps[name])
        stack.addWidget(label("Inputs", "heading"))
        for path, title in titles.items():
            line = QHBoxLayout()
            if title:
                spec = input_at(project, path).spec
                row = self.overrides[path] = FieldRow(spec, partial(self._override, path), title)
                row.path = self._path
                line.addWidget(row, 1)
            else:
                line.addWidget(label(f"{path} is no longer an input.", "error", wrap=True), 1)
            remover = self.removers[path] = QToolButton(autoRaise=True)
            remover.setText("Remove")
            remover.clicked.connect(lambda _=False, path=path: self._remove(path))
            line.addWidget(remover, 0, Qt.AlignmentFlag.AlignTop)
            stack.addLayout(line)
        for row in self.overrides.values():
            row.label.setFixedWidth(2 * row.label.width())  # titles name the group too
        self._column.replaceWidget(self._rows, rows)
        self._rows.hide()
        self._rows.deleteLater()
        self._rows = rows
        self.setTabOrder(next(reversed(self.removers.values()), rows), self.add_button)

    def _change(self, text: str, **changes: Any) -> None:
        if scenario := self._scenario():
            changed = scenario.model_copy(update=changes)
            project = with_group(self.document.project, self._path, changed)
            self.document.edit(project, f"{text} in scenario {scenario.title}")

    def _swap(self, name: str, other: str) -> None:
        if scenario := self._scenario():
            swaps = {**scenario.series, name: other}
            self._change("swap a series", series={a: b for a, b in swaps.items() if a != b})

    def _override(self, path: str, value: Any) -> None:
        if scenario := self._scenario():
            with_values(self._seen(scenario), {path: value})  # refuses a value out of range
            stored = json.loads(json.dumps(value))  # as the file gives it back
            self._change("change an input", overrides={**scenario.overrides, path: stored})

    def _remove(self, path: str) -> None:
        if scenario := self._scenario():
            kept = {other: value for other, value in scenario.overrides.items() if other != path}
            self._change("remove a change", overrides=kept)

    def _add(self) -> None:
        if scenario := self._scenario():
            seen = self._seen(scenario)
            if path := InputPicker.pick(self, seen, lambda f: f.path not in scenario.overrides):
                self._override(path, input_at(seen, path).value)
                self.overrides[path].setFocus()

    def _put_refused_aside(self) -> None:
        """The rows are done with: what is still typed in them must not reach another scenario."""
        for path, row in self.overrides.items():
            if (reason := row.error.text()) and (entry := row.editor.entry()) is not None:
                error = InputError(f"{row.label.text()}: {reason}", row.path)
                self._set_aside[row.path, path] = _Refused(entry, reason, error, self._shown[path])
        self._forget_rows()

    def _drop_outdated(self) -> None:
        """An entry goes when its override is changed or removed."""
        now = {
            (f"scenarios.{scenario.id}", path): value
            for scenario in self.document.project.scenarios
            for path, value in scenario.overrides.items()
        }
        self._set_aside = {
            key: refused
            for key, refused in self._set_aside.items()
            if key in now and now[key] == refused.instead_of
        }

    def _forget_rows(self) -> None:
        for row in self.overrides.values():
            row.forget()
        self.overrides = {}

    def _forget(self) -> None:
        self._layout_key = None
        self._set_aside.clear()
        self._forget_rows()

    def _commit(self, refuse: Callable[[InputError], None]) -> None:
        self.catch_up()
        for row in list(self.overrides.values()) if self._scenario() else ():
            row.commit_or_refuse(refuse)
        self._drop_outdated()
        for refused in self._set_aside.values():
            refuse(refused.error)


def _title(project: Project, path: str) -> str | None:
    try:
        return input_at(project, path).title
    except InputError:
        return None


def _idle(project: Project, path: str) -> str:
    """A warning if another choice has switched the input off."""
    return "" if input_at(project, path).applies else "It has no effect with the present choices."
