"""Dispatch, levelised cost and returns of green-hydrogen plants.

The scripting API is `load`, `save`, `run`, `sweep`, `export` and `H2deskError`.
"""

from importlib import import_module
from typing import Any

from h2desk.errors import H2deskError

__version__ = "1.0.0"

_API = ("export", "load", "run", "save", "sweep")
__all__ = ["H2deskError", *_API]


def __getattr__(name: str) -> Any:
    """The engine is loaded on first use, so that the window starts without it."""
    if name in _API:
        return getattr(import_module("h2desk.api"), name)
    raise AttributeError(f"module 'h2desk' has no attribute '{name}'")
