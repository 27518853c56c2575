"""The members of a project's zip, also after it was unpacked, edited and packed again."""

import json
import zipfile
from typing import Any

from h2desk.errors import InputError

INDEX = "project.json"

_CLUTTER = ("__macosx", ".ds_store", "thumbs.db", "desktop.ini")
_HAS_PASSWORD = 0x1


class Members:
    """Named from the folder that holds project.json. Together they may unpack to `most_bytes`."""

    def __init__(self, archive: zipfile.ZipFile, most_bytes: int) -> None:
        self._archive, self._budget = archive, most_bytes
        found = {
            parts: info
            for info in archive.infolist()
            if (parts := _parts(info.filename)) and not any(map(_is_clutter, parts))
        }
        root = _root(list(found))
        self._infos = {
            "/".join(parts[len(root) :]): info
            for parts, info in found.items()
            if parts[: len(root)] == root
        }

    @property
    def names(self) -> list[str]:
        return list(self._infos)

    def read(self, name: str, most_bytes: int | None = None) -> bytes:
        if (info := self._infos.get(name)) is None:
            raise InputError(f"It is damaged: {name[:100]} is missing. Open another copy of it.")
        # Only deflate can be unpacked within a bound.
        is_plain = info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not is_plain or info.flag_bits & _HAS_PASSWORD:
            raise InputError(
                "It was zipped with a password or an unusual method. Zip it again without a "
                "password, by the method Deflate."
            )
        if info.file_size > min(most_bytes or self._budget, self._budget):
            raise InputError("It unpacks to more than any project holds. Ask for a new copy.")
        self._budget -= info.file_size
        with self._archive.open(info) as stream:
            return stream.read(info.file_size + 1)

    def json(self, name: str, most_bytes: int) -> Any:
        """In UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
        try:
            return json.loads(self.read(name, most_bytes))
        except json.JSONDecodeError as error:
            problem = error.msg.removesuffix(" at").removesuffix(" starting")
            raise InputError(
                f"{name} is damaged at line {error.lineno}, column {error.colno}: {problem}. "
                "Correct it there or just before, or open another copy."
            ) from None
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(error.encoding, "replace")
            line = before.count("\n") + 1
            raise InputError(
                f"{name} has a character that is not UTF-8 at line {line}. Save it as UTF-8 and "
                "zip it again."
            ) from None


def _parts(name: str) -> tuple[str, ...]:
    """Nothing for a folder."""
    parts = name.replace("\\", "/").split("/")
    return tuple(part for part in parts if part not in ("", ".")) if parts[-1] else ()


def _is_clutter(part: str) -> bool:
    return part.lower() in _CLUTTER or part.startswith("._")


def _root(paths: list[tuple[str, ...]]) -> tuple[str, ...]:
    roots = sorted((parts[:-1] for parts in paths if parts[-1] == INDEX), key=len)
    if len(roots) > 1 and len(roots[0]) == len(roots[1]):
        first, second = ("/".join(root)[:100] for root in roots[:2])
        raise InputError(
            f"It holds several projects, such as '{first}' and '{second}'. Zip one by itself."
        )
    if roots:
        return roots[0]
    if inner := [parts[-1] for parts in paths if parts[-1].lower().endswith(".h2p")]:
        raise InputError(f"It is a zip around {inner[0][:100]}. Unzip it and open that file.")
    raise ValueError(f"there is no {INDEX}")
