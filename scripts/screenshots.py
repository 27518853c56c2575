"""Makes the manual's screenshots in docs/images. Needs no display and none of your settings."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from h2desk.ui.kit.theme import apply_theme
from h2desk.ui.window import Window

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = (1280, 720)


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def capture(window: Window, name: str, height: int = SIZE[1]) -> None:
    window.statusBar().clearMessage()
    wait(300)
    image = window.grab().toImage().copy(0, 0, SIZE[0], height)
    image.save(str(IMAGES / f"{name}.png"), quality=0)  # for PNG, the smallest file


def capture_all(window: Window) -> None:
    document = window.document
    capture(window, "start", 470)
    window.files.new("offtake-contracts")
    document.set_value("timeline.years", 1)
    document.run()
    while document.jobs.is_busy:
        wait(50)
    if document.result is None:
        raise SystemExit("The example did not run.")
    for target, name in (("overview", "overview"), ("offtakes", "contracts"), ("results", "lcoh")):
        document.go_to(target)
        capture(window, name)
    window.workspace.page("results").show_tab("Lifetime")
    capture(window, "lifetime")
    window.workspace.page("results").show_tab("Dispatch")
    capture(window, "results")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    QLocale.setDefault(QLocale("en_GB"))
    apply_theme(app, "light")
    IMAGES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = Window()
        window.resize(*SIZE)
        window.show()
        try:
            capture_all(window)
        finally:
            window.document.jobs.close()
            window.recovery.discard()


if __name__ == "__main__":
    main()
