"""The results of a run, in tabs that are built when they are first opened."""

from importlib import import_module

from PySide6.QtWidgets import QPushButton, QTabWidget

from ..document import Document
from ..kit.layout import column, holder, row
from ..kit.text import Hint, set_caveat
from ..page import Page

TABS = {
    "Summary": (".summary", "SummaryTab"),
    "Dispatch": (".dispatch", "DispatchTab"),
    "Duration curves": (".duration", "DurationTab"),
    "Heat map": (".heat_map", "HeatMapTab"),
    "Tables": (".periods", "PeriodsTab"),
    "Contracts": (".contracts", "ContractsTab"),
    "Ageing": (".ageing", "AgeingTab"),
    "Certification": (".certification", "CertificationTab"),
    "Finance": ("..finance.page", "FinanceResultsPage"),
}


class ResultsPage(Page):
    """The window puts the banner for stale results above it."""

    follows = ("result_changed", "state_changed")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._built: dict[str, Page] = {}
        self.tabs = QTabWidget()
        for title in TABS:
            layout = column()
            layout.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(holder(layout), title)
        self.tabs.currentChanged.connect(self._build_current)
        self.hint, self.run_button = Hint(), QPushButton("Run")
        self.run_button.setProperty("role", "primary")
        self.run_button.clicked.connect(document.run)
        self.hint.setMaximumHeight(80)
        self._empty = holder(column(None, self.hint, row(None, self.run_button, None), None))
        self.setLayout(column(self.tabs, self._empty))

    def refresh(self) -> None:
        has_result, running = self.document.result is not None, self.document.is_running
        set_caveat(self, self.document.stale_text.partition(" Press Run")[0])
        self.tabs.setVisible(has_result)
        self._empty.setVisible(not has_result)
        self.run_button.setEnabled(not running)
        self.hint.setText(
            "Running. The results appear here when the run ends."
            if running
            else "No results yet. Press Run (F5) to dispatch the plant and work out its LCOH."
        )
        if has_result:
            self._build_current()

    def show_tab(self, title: str) -> Page:
        self.tabs.setCurrentIndex(list(TABS).index(title))
        self._build_current()
        return self._built[title]

    def _build_current(self) -> None:
        title = list(TABS)[self.tabs.currentIndex()]
        frame = self.tabs.currentWidget()
        if title not in self._built and (layout := frame.layout()) is not None:
            module, name = TABS[title]
            self._built[title] = tab = getattr(import_module(module, __package__), name)(
                self.document
            )
            layout.addWidget(tab)
            tab.show()
