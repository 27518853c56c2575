"""Starts the application."""

import signal
import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from h2desk import __version__

from .crash import catch_unexpected_errors
from .icons import app_icon
from .kit.theme import apply_theme
from .preferences import settings
from .window import Window

_SETTLE_MS = 50
"""Lets the first page be painted before slower work begins."""


class Application(QApplication):
    file_opened = Signal(object)
    """macOS passes a double-clicked file as an event, not as an argument."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def main(project_path: str | None = None) -> int:
    """Show the window until it is closed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    app = Application(sys.argv[:1])
    app.setApplicationName("h2desk")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("h2desk")
    app.setWindowIcon(app_icon())
    apply_theme(app, str(settings().value("theme", "system")))
    window = Window()
    catch_unexpected_errors(window.document.report)
    app.file_opened.connect(window.files.open)
    window.show()
    QTimer.singleShot(_SETTLE_MS, partial(window.begin, project_path))
    return app.exec()
