"""The project's studies in a list, beside the one that is selected."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMenu, QPushButton, QVBoxLayout

from h2desk.errors import InputError
from h2desk.project.edit import with_item, without_item
from h2desk.project.fields import field_specs
from h2desk.project.studies import Study
from h2desk.studies.starters import starter

from ..document import Document
from ..kit.text import Hint
from ..page import Page
from .control import StudyControl, ask_cluster_address, cluster_address
from .panel import StudyPanel, button

_QUESTIONS = {
    "comparison": "how do the scenarios differ?",
    "sweep": "what happens as inputs vary?",
    "tornado": "which inputs matter most?",
    "monte_carlo": "how wide is the risk?",
    "sizing": "how large should the plant be?",
    "quote": "what does baseload delivery cost?",
}
_KINDS = field_specs(Study)["kind"]
_LIST_CHARACTERS = 34


class StudiesPage(Page):
    follows = ("project_changed",)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runs = StudyControl(document, self)
        self.panel = StudyPanel(document, self.runs)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setAccessibleName("Studies")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedWidth(_LIST_CHARACTERS * self.fontMetrics().averageCharWidth())
        self.list.currentRowChanged.connect(self._follow_list)
        self._ids: list[str] = []
        questions = {kind: f"{_KINDS.text(kind)}: {text}" for kind, text in _QUESTIONS.items()}
        self.add_menu = QMenu(self)
        for kind, text in questions.items():
            self.add_menu.addAction(text).triggered.connect(lambda _=0, kind=kind: self.add(kind))
        self.add_button = QPushButton("Add study")
        self.add_button.setMenu(self.add_menu)
        self.duplicate_button = button("Duplicate", self._duplicate)
        self.remove_button = button("Remove", self._remove)
        self.cluster_button = button("", self._choose_cluster, "Choose where studies run")
        self.hint = Hint(
            "A study runs the project many times. Press Add study and pick your question.\n\n"
            + "\n".join(questions.values())
        )
        pair, side = QHBoxLayout(), QVBoxLayout()
        pair.addWidget(self.duplicate_button)
        pair.addWidget(self.remove_button)
        side.addWidget(self.add_button)
        side.addWidget(self.list, 1)
        side.addLayout(pair)
        side.addWidget(self.cluster_button)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(14)
        row.addLayout(side)
        row.addWidget(self.panel, 1)
        row.addWidget(self.hint, 1)
        side.setSpacing(6)
        document.replaced.connect(lambda: self.panel.show_study(None))
        self._show_cluster()

    def refresh(self) -> None:
        studies, shown = self.document.project.studies, self.panel.study
        row = self.list.currentRow() if shown else 0
        ids = [study.id for study in studies]
        for id in set(self._ids) - set(ids):
            self.runs.cancel(id)
        self._ids = ids
        self.list.blockSignals(True)
        while self.list.count() > len(studies):
            self.list.takeItem(len(studies))
        self.list.addItems([""] * (len(studies) - self.list.count()))
        for place, study in enumerate(studies):
            self.list.item(place).setText(study.title)
        row = ids.index(shown.id) if shown and shown.id in ids else min(max(row, 0), len(ids) - 1)
        self.list.setCurrentRow(row)
        self.list.blockSignals(False)
        self.hint.setVisible(not studies)
        self.panel.setVisible(bool(studies))
        self.duplicate_button.setEnabled(bool(studies))
        self.remove_button.setEnabled(bool(studies))
        self._follow_list()

    def reveal(self, path: str) -> bool:
        section, id, *_ = *path.split("."), ""
        self.catch_up()
        if section == "studies" and id in self._ids:
            self.list.setCurrentRow(self._ids.index(id))
            self.panel.reveal_unfinished_entry()
        return section == "studies"

    def add(self, kind: str) -> None:
        self._add({**starter(self.document.project, kind), "name": _KINDS.text(kind)})

    def _add(self, values: Mapping[str, Any], results: object = None) -> None:
        stem, taken = values["name"], {study.title for study in self.document.project.studies}
        names = [stem, *(f"{stem} {n}" for n in range(2, len(taken) + 2))]
        name = next(name for name in names if name not in taken)
        try:
            project, path = with_item(self.document.project, "studies", {**values, "name": name})
        except InputError as error:
            self.document.report(error)
            return
        self.document.edit(project, f"add {name}")
        if results or project.studies[-1].id in self.document.study_results:
            self.document.set_study_result(project.studies[-1].id, results)
        self.reveal(path)

    def _duplicate(self) -> None:
        if self.document.commit_edits() and (study := self.panel.study):
            values = {**dict(study), "name": f"{study.title[:200]} copy"}
            self._add(values, self.document.study_results.get(study.id))

    def _remove(self) -> None:
        if study := self.panel.study:
            project = without_item(self.document.project, f"studies.{study.id}")
            self.document.edit(project, f"remove {study.title}")

    def _follow_list(self) -> None:
        row = self.list.currentRow()
        self.panel.show_study(self.document.project.studies[row] if row >= 0 else None)

    def _choose_cluster(self) -> None:
        ask_cluster_address(self)
        self._show_cluster()

    def _show_cluster(self) -> None:
        where = "a cluster" if cluster_address() else "this computer"
        self.cluster_button.setText(f"Runs on {where}\N{HORIZONTAL ELLIPSIS}")
