"""The hidden file in which a save or export grows, and clearing those whose writer was killed."""

import os
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl

watchers: list[Callable[[Path], object]] = []
"""Each is told of a draft before it exists, so as to remove it if this process is killed."""

_QUIET_SECONDS = 5
"""Spares a draft in the moments when it is not held: just after opening, and before renaming."""


def name_draft(target: Path) -> Path:
    stem = os.fsencode(target.name)[:100].decode(errors="ignore")
    draft = target.parent / f".{stem}.h2desk-{secrets.token_hex(4)}.tmp"
    for watcher in watchers:
        watcher(draft)
    return draft


@contextmanager
def holding(draft: Path) -> Iterator[BinaryIO]:
    """The new draft, which `clear_abandoned` leaves alone for as long as it is open."""
    with draft.open("xb") as stream:
        if sys.platform != "win32":  # there, an open file cannot be removed
            with suppress(OSError):  # some network drives have no locks
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield stream


def clear_abandoned(target: Path) -> None:
    """Remove the drafts in the folder of `target` that nobody is writing any more."""
    unmarked = re.escape(f"{target.name[:100]}.")  # as earlier releases named them
    pattern = re.compile(rf"\.(.*\.h2desk-|{unmarked})[0-9a-f]{{8}}\.tmp", re.DOTALL)
    with suppress(OSError):
        for name in filter(pattern.fullmatch, os.listdir(target.parent)):
            with suppress(OSError):
                _remove_unless_held(target.parent / name)


def _remove_unless_held(draft: Path) -> None:
    if not draft.is_file() or time.time() - draft.stat().st_mtime < _QUIET_SECONDS:
        return
    if sys.platform != "win32":
        with draft.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    draft.unlink()
