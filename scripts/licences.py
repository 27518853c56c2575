"""Stops a build that lacks the texts which must travel with Qt. pyinstaller.spec calls it."""

import hashlib
import sys
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "resources" / "licences"
QT_NOTICES = "Qt-third-party.txt"

_GNU_DIGESTS = {
    "LGPL-3.0.txt": "e3a994d82e644b03a792a930f574002658412f62407f5fee083f2555c5f23118",
    "GPL-3.0.txt": "3972dc9744f6499f0f9b2dbf76696f2ae7ad8af9b23dde66d6af86c9dfb36986",
}
_MUST_NAME = {
    QT_NOTICES: ("FreeType", "HarfBuzz", "LibJPEG", "LibPNG", "PCRE2", "Wayland", "zlib"),
    "Qt-third-party-more.txt": ("ICU", "Wintab", "XSVG"),
}


def qt_mark() -> str:
    return f"for PySide6 {'.'.join(version('PySide6_Essentials').split('.')[:2])}"


def require_licences(folder: Path) -> None:
    """Ends the build unless `folder` has each text, whole and for the Qt that is installed."""

    def text(name: str) -> str:
        return (folder / name).read_text("utf-8") if (folder / name).is_file() else ""

    faulty = [
        name
        for name, digest in _GNU_DIGESTS.items()
        if hashlib.sha256(text(name).encode()).hexdigest() != digest
    ]
    faulty += [
        name for name, words in _MUST_NAME.items() if not all(w in text(name) for w in words)
    ]
    if faulty:
        sys.exit(
            f"The app may not be passed on without {', '.join(faulty)}: missing or changed in "
            f"{folder}. Restore resources/licences from git."
        )
    if f"{qt_mark()}." not in text(QT_NOTICES):
        sys.exit(
            f"{QT_NOTICES} is not {qt_mark()}, which is installed. Renew it with "
            "scripts/qt_notices.py; see docs/install.md."
        )
