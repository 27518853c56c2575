"""Catches and logs errors that nobody foresaw."""

import faulthandler
import platform
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from h2desk import __version__

from . import preferences

_MOST_LOG_BYTES = 1 << 20


def log_path() -> Path:
    return preferences.data_folder() / "h2desk.log"


def log(error: BaseException) -> str:
    """Add an error to the log, if that can be written, and return the entry."""
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} h2desk {__version__} on {platform.platform()}"
    entry = f"{heading}\n{''.join(traceback.format_exception(error))}\n"
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        with log_path().open("a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(entry)
    return entry


def catch_unexpected_errors(report: Callable[[BaseException], None]) -> None:
    """Pass uncaught errors of any thread to `report`, and log crashes of native code."""
    sys.excepthook = lambda _, error, __: report(error)
    threading.excepthook = lambda details: report(details.exc_value or details.exc_type())
    with suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        faulthandler.enable(path.open("a"))
