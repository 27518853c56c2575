"""The editors of studies that are not selected, kept while they hold an unfinished entry."""

from h2desk.project.studies import Study

from ..document import Document
from .editor import StudyEditor


class EditorsAside:
    """They follow the project, and still report a refused entry before a run, save or close."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._editors: dict[tuple[str, str], StudyEditor] = {}
        document.replaced.connect(self._drop_all)
        document.project_changed.connect(self._follow)

    def put(self, study: Study, editor: StudyEditor) -> None:
        self._editors[study.id, study.kind] = editor
        self._follow()

    def take(self, study: Study) -> StudyEditor | None:
        return self._editors.pop((study.id, study.kind), None)

    def _follow(self) -> None:
        studies = {(study.id, study.kind): study for study in self._document.project.studies}
        for key, editor in list(self._editors.items()):
            if key in studies and editor.has_unfinished_entry():
                editor.show_study(studies[key])
            else:
                self._editors.pop(key).retire()

    def _drop_all(self) -> None:
        while self._editors:
            self._editors.popitem()[1].retire()
