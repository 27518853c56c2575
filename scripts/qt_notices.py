"""Writes Qt's third-party notices from its source: `python scripts/qt_notices.py QTBASE`.

Qt describes each piece of third-party code in a qt_attribution.json; PySide6 comes without them.
Run this with the Python of .venv, whose PySide6 the notices are then marked as being for.
"""

import argparse
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from licences import FOLDER, QT_NOTICES, qt_mark

_SHIPPED = ("qtcore", "qtdbus", "qtgui", "qtwaylandcompositor", "qtwidgets")
_OTHER_SYSTEMS = ("android", "wasm")
_RULE = "=" * 80


def _listed(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else value or []


def _components(source: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted(source.rglob("qt_attribution.json")):
        if not {*_OTHER_SYSTEMS, "examples", "tests"} & set(path.relative_to(source).parts):
            found = json.loads(path.read_text("utf-8"), strict=False)
            for entry in found if isinstance(found, list) else [found]:
                if entry["QDocModule"] in _SHIPPED and "libs" in entry.get("QtParts", ["libs"]):
                    yield path.parent, entry


def notices(source: Path) -> str:
    settings = (source / ".cmake.conf").read_text("utf-8")
    (version,) = re.findall(r'set\(QT_REPO_MODULE_VERSION "(.+)"', settings)
    parts = [
        f"Third-party code in Qt\n\nCollected from the source of qtbase {version}, {qt_mark()}.\n"
        "Not every part is in the build for every system. Portions of this software are copyright\n"
        "The FreeType Project (https://freetype.org), and it is based in part on the work of the\n"
        "Independent JPEG Group."
    ]
    first_user: dict[str, str] = {}
    for folder, entry in _components(source):
        name, files = entry["Name"], _listed(entry.get("LicenseFiles") or entry.get("LicenseFile"))
        holders = _listed(entry.get("Copyright")) + [
            (folder / file).read_text("utf-8") for file in _listed(entry.get("CopyrightFile"))
        ]
        parts += [f"{_RULE}\n{name}\nLicence: {entry['License']}", "\n".join(holders).strip()]
        # A file of its own can be a mere choice between licences, so the general texts follow it.
        codes = set(entry["LicenseId"].split()) - {"AND", "OR", "WITH"}
        general = sorted(codes & {"FTL"} if files else codes)
        paths = [folder / file for file in files] + [source / f"LICENSES/{c}.txt" for c in general]
        for path in paths:
            text = path.read_text("utf-8").strip("\n")
            is_new = text not in first_user
            first_user.setdefault(text, name)
            parts.append(text if is_new else f"For the licence's text, see {first_user[text]}.")
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the unpacked source of qtbase")
    source = parser.parse_args().source
    if not (source / ".cmake.conf").is_file():
        parser.error(f"{source} is not the source of qtbase: it has no .cmake.conf")
    (FOLDER / QT_NOTICES).write_text(notices(source), "utf-8", newline="\n")
