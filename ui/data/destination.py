"""Where a new series goes: in place of one, onto one, or beside the others."""

from dataclasses import dataclass
from typing import Literal

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from h2desk.errors import InputError
from h2desk.project.edit import with_series
from h2desk.project.fields import new_id
from h2desk.project.model import Project
from h2desk.project.paths import series_inputs
from h2desk.project.series import Series, SeriesKind
from h2desk.series.analysis import is_solar
from h2desk.series.gaps import join

from ..document import Document
from ..forms import Choice
from ..kit.text import label


@dataclass(frozen=True)
class Target:
    action: Literal["new", "replace", "extend"]
    name: str = ""

    def store(self, document: Document, series: Series) -> str:
        """Put the series in the project as one edit. Returns the name it has there."""
        project, name = document.project, self.name
        old = project.series.get(name)
        if old and (self.action == "new" or old.kind != series.kind):
            name = new_id(name, project.series)  # It was taken while a download ran.
        elif old and self.action == "extend":
            series = join(old, series)
        verb = self.action if name in project.series else "add"
        document.edit(with_series(project, name, series), f"{verb} series '{name}'")
        document.announced.emit(f"The series '{name}' is in the project.")
        return name


_NEW = Target("new")


class Destination(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.choice, self.name = Choice(), QLineEdit(maxLength=200)
        self._project = Project()
        self._picked: Target | None = None
        self.choice.setMinimumContentsLength(26)
        self.choice.setAccessibleName("Save as")
        self.name.setAccessibleName("Name of the new series")
        self.name.setPlaceholderText("Name")
        self.choice.activated.connect(self._pick)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (label("Save as"), self.choice, self.name):
            row.addWidget(widget)
        row.addStretch()

    def prefer(self, name: str) -> None:
        self._picked = Target("replace", name)

    def offer(
        self, project: Project, kind: SeriesKind, name: str, solar: bool = False, swap: bool = True
    ) -> None:
        """With `swap`, a synthetic series in use is the default to replace; never a real one."""
        self._project = project
        same = {key: series for key, series in project.series.items() if series.kind == kind}
        options = {_NEW: "A new series"}
        for key, series in same.items():
            options[Target("replace", key)] = f"Replace '{key}'" + " (synthetic)" * series.synthetic
        for key in (key for key, series in same.items() if not series.synthetic):
            options[Target("extend", key)] = f"More years of '{key}'"
        used = [f.value for f in series_inputs(project) if f.spec.declared.series == kind]
        likely = (
            Target("replace", key)
            for key in used
            if swap and key in same and same[key].synthetic and is_solar(same[key]) == solar
        )
        self.choice.offer(options, self._picked if self._picked in options else next(likely, _NEW))
        if not self.name.isModified():
            missing = (key for key in used if key not in project.series)
            self.name.setText(next(missing, new_id(name, project.series)))
            self.name.setCursorPosition(0)
        self.name.setVisible(self.choice.chosen == _NEW)

    def _pick(self) -> None:
        self._picked = self.choice.chosen
        self.name.setVisible(self._picked == _NEW)

    def target(self) -> Target:
        if self.choice.chosen != _NEW:
            return self.choice.chosen
        name = self.name.text().strip()
        if not name or name in self._project.series:
            raise InputError("Give the new series a name that no other series has.")
        return Target("new", name)
