"""The progress of each job, for the status bar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QWidget

from ..kit.text import label
from .manager import Job

_STEPS = 1000
_TEXT_PIXELS = 320


class JobStatus(QWidget):
    """Goes away when its job ends."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.text = label()
        self.bar = QProgressBar(textVisible=False, maximum=0)
        self.bar.setFixedSize(160, 6)
        self.cancel = QPushButton("Cancel")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.text, self.bar, self.cancel):
            row.addWidget(widget)
        self._show(0, "")
        self.cancel.clicked.connect(job.cancel)
        job.progressed.connect(self._show)
        job.ended.connect(self.hide)
        job.ended.connect(self.deleteLater)

    def _show(self, share: float, text: str) -> None:
        whole = " ".join(f"{self._job.title}: {text}".split()) if text else f"{self._job.title}…"
        self.text.setText(
            self.fontMetrics().elidedText(whole, Qt.TextElideMode.ElideRight, _TEXT_PIXELS)
        )
        self.bar.setMaximum(_STEPS if share > 0 else 0)
        self.bar.setValue(round(share * _STEPS) if 0 < share < 1 else _STEPS)
