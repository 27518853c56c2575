"""What the app remembers between starts, and where."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "h2desk", "h2desk")


def data_folder() -> Path:
    """Holds the log and the autosaved projects."""
    location = QStandardPaths.StandardLocation.GenericDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "h2desk"


def recent_files() -> list[Path]:
    stored = settings().value("recent_files") or []
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def set_recent_files(paths: list[Path]) -> None:
    settings().setValue("recent_files", [str(path) for path in dict.fromkeys(paths)][:_MOST_RECENT])
