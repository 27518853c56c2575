"""Autosaves unsaved work, and offers it again after a crash."""

import secrets
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from h2desk.errors import H2deskError, InputError

from . import dialogs, preferences
from .document import Document
from .loading import load_project

if TYPE_CHECKING:
    from h2desk.saved import Saved

AUTOSAVE_SECONDS = 10.0


class _Copy:
    """An autosaved project. Its lock tells other instances that its window is still open."""

    def __init__(self, path: Path) -> None:
        self.path, self._note = path, path.with_suffix(".txt")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale when its process has gone, however old it is

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    @property
    def origin(self) -> Path | None:
        """The project file that it is a later version of, if there is one."""
        with suppress(OSError, ValueError):
            origin = Path(self._note.read_text("utf-8"))
            if origin.is_file() and origin.stat().st_mtime <= self.path.stat().st_mtime:
                return origin
        return None

    def write(self, saved: "Saved", origin: Path | None) -> None:
        from h2desk.saved import save

        self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.claim():
            raise InputError(f"{self.path.parent} cannot be written to.")
        save(self.path, saved)
        self._note.write_text(str(origin or ""), "utf-8", "replace")

    def discard(self) -> None:
        for path in (self.path, self._note, *self.path.parent.glob(f".{self.path.name}.*")):
            with suppress(OSError):
                path.unlink()
        self.release()


class Recovery(QObject):
    """Keeps a copy of the document for as long as it has unsaved changes."""

    warned = Signal(str)
    """Why autosave is not working. Empty once it works."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._folder = preferences.data_folder() / "recovery"
        self._copy = _Copy(self._folder / f"{secrets.token_hex(8)}.h2p")
        self._writer = ThreadPoolExecutor(1)
        self._writing: list[Future[None]] = []
        self._timer = QTimer(self, singleShot=True, interval=int(1000 * AUTOSAVE_SECONDS))
        self._timer.timeout.connect(self.autosave)
        document.project_changed.connect(self._schedule)
        document.result_changed.connect(self._schedule)
        document.state_changed.connect(self._follow_state)

    def autosave(self) -> None:
        """Write the copy now, in the background. All that is written is immutable."""
        if not self._document.is_modified:
            return
        if all(future.done() for future in self._writing):
            saved, origin = self._document.saved(), self._document.path
            self._writing = [self._writer.submit(self._write, saved, origin)]
        else:
            self._schedule()

    def discard(self) -> None:
        self._timer.stop()
        wait(self._writing)
        self._copy.discard()
        self.warned.emit("")

    def offer(self, parent: QWidget) -> None:
        """Ask about each copy whose window has gone, newest first, until one is recovered."""
        left = []
        for path in self._folder.glob("*.h2p"):
            with suppress(OSError):
                left.append((path.stat().st_mtime, path))
        for written, path in sorted(left, reverse=True):
            copy = _Copy(path)
            if not copy.claim():
                continue
            what = f"changes to {copy.origin.name}" if copy.origin else "a project"
            question = (
                f"h2desk did not close properly. It kept {what} that you had not saved, from "
                f"{datetime.fromtimestamp(written):%d %B at %H:%M}.\n\nRecover this work?"
            )
            answer = dialogs.ask(parent, question, "Recover", "Discard", escape="Later")
            if answer == "Recover" and self._recover(parent, copy):
                return
            if answer == "Discard":
                copy.discard()
            copy.release()

    def _recover(self, parent: QWidget, copy: _Copy) -> bool:
        try:
            saved = load_project(parent, self._document.jobs, copy.path, "your unsaved work")
        except H2deskError as error:
            self._document.report(error)
            return False
        if not saved:
            return False
        self._document.open(saved, copy.origin)
        self._copy = copy
        self._document.mark_modified()
        if saved.notes:
            dialogs.tell(parent, "\n\n".join(saved.notes))
        return True

    def _write(self, saved: "Saved", origin: Path | None) -> None:
        try:
            self._copy.write(saved, origin)
        except Exception as error:
            self.warned.emit(f"Autosave is not working, so save your work often. {error}")
        else:
            self.warned.emit("")

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _follow_state(self) -> None:
        if self._document.is_modified:
            self._schedule()
        else:
            self.discard()
