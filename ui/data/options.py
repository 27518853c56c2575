"""A form for declared options that are not part of the project."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from h2desk.errors import InputError
from h2desk.project.fields import Inputs, field_specs
from h2desk.project.model import Project
from h2desk.project.validation import validated

from ..forms import FieldRow


class OptionsForm(QWidget):
    changed = Signal()

    def __init__(self, options: Inputs, project: Project) -> None:
        super().__init__()
        self.options: Any = options
        self._project = project
        self.rows = {
            name: FieldRow(spec, partial(self._apply, name))
            for name, spec in field_specs(type(options)).items()
        }
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        for row in self.rows.values():
            column.addWidget(row)
            row.committed.connect(self._committed)
        self.show_options(options, project)

    def show_options(self, options: Inputs, project: Project) -> None:
        self.options, self._project = options, project
        for name, row in self.rows.items():
            row.show_value(getattr(options, name), project)
            row.setVisible(options.applies(name))

    def commit(self) -> None:
        """Take what is being typed, or raise `InputError`."""
        for row in self.rows.values():
            if not row.isHidden() and (reason := row.commit()):
                raise InputError(f"{row.spec.declared.label}: {reason}")

    def _apply(self, name: str, value: Any) -> None:
        values = {**dict(self.options), name: value}
        self.options = validated(type(self.options), values, "options", "Options")

    def _committed(self) -> None:
        self.show_options(self.options, self._project)
        self.changed.emit()


def scrolling(*widgets: QWidget) -> QScrollArea:
    """The widgets in a column that scrolls where the screen is low."""
    inner = QWidget()
    column = QVBoxLayout(inner)
    column.setContentsMargins(0, 0, 8, 0)
    column.setSpacing(10)
    for widget in widgets:
        column.addWidget(widget)
    column.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(inner)
    return area
