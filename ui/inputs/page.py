"""A page of tabs, each with forms on the left and a preview on the right."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from h2desk.project.model import SECTIONS

from ..document import Document
from ..forms import ItemList
from ..kit.text import card, label
from ..page import Page
from .finance import FINANCE_PATHS, FinanceSummary
from .layout import Tab
from .sections import editor_of

_FORM_CHARACTERS = 90


class InputsTab(Page):
    """Builds its forms when it is first shown."""

    follows = ("replaced",)

    def __init__(self, document: Document, tab: Tab) -> None:
        super().__init__(document)
        self.tab = tab
        self.editors: dict[str, Page] = {}
        self._previews: dict[str, QWidget | None] = {}
        self._side = QStackedWidget()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)

    def refresh(self) -> None:
        if not self.editors:
            self._build()
        self._scroll.verticalScrollBar().setValue(0)

    def reveal(self, path: str) -> bool:
        self.catch_up()
        if not any(editor.reveal(path) for editor in self.editors.values()):
            return False
        QTimer.singleShot(0, self, self._scroll_to_focus)  # once unfolded rows have their place
        return True

    def _build(self) -> None:
        sheet = card()
        column = QVBoxLayout(sheet)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(12)
        if self.tab.note:
            column.addWidget(label(self.tab.note, "muted", wrap=True))
        for path in self.tab.paths:
            self.editors[path] = editor_of(self.document, path)
            column.addWidget(self.editors[path])
        column.addStretch(1)
        self._scroll.setWidget(sheet)
        self._scroll.setMinimumWidth(_FORM_CHARACTERS * self.fontMetrics().averageCharWidth())
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 10, 0, 6)
        row.setSpacing(12)
        row.addWidget(self._scroll)
        row.addWidget(self._side, 1)
        path, editor = next(iter(self.editors.items()))
        if path in FINANCE_PATHS:
            self._show_beside(FinanceSummary(self.document))
        elif isinstance(editor, ItemList):
            editor.selected.connect(self._show_preview)
            self._show_preview(editor.path)
        else:
            self._show_preview(path)

    def _show_preview(self, path: str) -> None:
        from ..previews import preview_for

        if path and path not in self._previews:
            self._previews[path] = preview_for(self.document, path)
        self._show_beside(self._previews.get(path))

    def _show_beside(self, preview: QWidget | None) -> None:
        """Without a preview, the form takes the whole width."""
        self._side.setVisible(preview is not None)
        if preview:
            self._side.setCurrentIndex(self._side.addWidget(preview))

    def _scroll_to_focus(self) -> None:
        if focused := self.window().focusWidget():
            self._scroll.ensureWidgetVisible(focused, 0, 80)


class InputsPage(Page):
    def __init__(self, document: Document, tabs: Sequence[Tab]) -> None:
        super().__init__(document)
        self.tabs = QTabWidget()
        self._tabs = [InputsTab(document, tab) for tab in tabs]
        for page in self._tabs:
            self.tabs.addTab(page, page.tab.title)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tabs)

    @property
    def current(self) -> InputsTab:
        return self._tabs[self.tabs.currentIndex()]

    @property
    def help_heading(self) -> str:
        return SECTIONS.get(self.current.tab.paths[0], "")

    def reveal(self, path: str) -> bool:
        for head in (path.partition(".")[0], ""):
            for page in self._tabs:
                if head in page.tab.paths:
                    self.tabs.setCurrentWidget(page)
                    return page.reveal(path)
        return False
