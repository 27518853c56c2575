"""The base of everything that shows the document."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from .document import Document


class Page(QWidget):
    """A view whose `refresh` is called when the document changes, but only while it is visible.

    Pages nest: a tab or a preview can be a page too.
    """

    follows: tuple[str, ...] = ("project_changed", "result_changed", "studies_changed")
    """The signals of the document after which the page is out of date."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self._is_outdated = True
        self._last_change: object = None
        for name in self.follows:
            getattr(document, name).connect(self._follow)

    @property
    def help_heading(self) -> str:
        """The heading in the manual at which F1 opens, if not the top of the page."""
        return ""

    def refresh(self) -> None:
        """Show the document as it is now."""

    def reveal(self, path: str) -> bool:
        """Bring the input at `path` into view. False if it is not on this page."""
        return False

    def invalidate(self) -> None:
        self._is_outdated = True
        if self.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        """Refresh now if anything has changed, visible or not."""
        if self._is_outdated:
            self._is_outdated = False
            self.refresh()

    def _follow(self) -> None:
        change = self.document.change
        if change is None or change is not self._last_change:
            self._last_change = change
            self.invalidate()

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()
        super().showEvent(event)
