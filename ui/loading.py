"""Reads a project file without holding up the window."""

import re
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from .jobs.manager import Jobs
from .kit import layout
from .kit.text import label

if TYPE_CHECKING:
    from h2desk.saved import Saved

_QUICK_BYTES = 4_000_000
"""A file that unpacks to no more than this is read before a dialog could be noticed."""


def _is_quick(path: Path) -> bool:
    try:
        if path.stat().st_size > _QUICK_BYTES:
            return False
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            return size <= _QUICK_BYTES and _schedule_bytes(archive) <= _QUICK_BYTES
    except Exception:  # loading says what is wrong with it
        return True


def _schedule_bytes(archive: zipfile.ZipFile) -> int:
    """Years that are alike share their arrays, but each has to be audited."""
    members = {re.split(r"[\\/]", one.filename)[-1]: one for one in archive.infolist()}
    run = archive.read(members["run.json"]) if "run.json" in members else b""
    names = re.findall(r'"(\w+\.f64)"', run.decode(errors="replace"))
    return sum(members[name].file_size for name in names if name in members)


class LoadingDialog(QDialog):
    def __init__(self, parent: QWidget, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("h2desk")
        self.setMinimumWidth(380)
        bar = QProgressBar(textVisible=False, maximum=0)
        bar.setFixedHeight(6)
        self.cancel = QPushButton("Cancel", autoDefault=False)
        self.cancel.clicked.connect(self.reject)
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 400)
        column = layout.column(label(f"Opening {name}…"), bar, layout.row(None, self.cancel))
        column.setContentsMargins(16, 16, 16, 12)
        column.setSpacing(12)
        self.setLayout(column)


def load_project(parent: QWidget, jobs: Jobs, path: Path, name: str = "") -> "Saved | None":
    """None if the user cancels. A large file is read in the background, behind a dialog."""
    from h2desk.saved import load

    if _is_quick(path):
        return load(path)
    outcomes: list[Saved | Exception] = []
    dialog = LoadingDialog(parent, name or path.name)
    job = jobs.start("Opening", load, path, on_done=outcomes.append, on_failed=outcomes.append)
    job.ended.connect(dialog.accept)
    dialog.exec()
    job.cancel()
    dialog.deleteLater()
    for outcome in outcomes:
        if isinstance(outcome, Exception):
            raise outcome
        return outcome
    return None
