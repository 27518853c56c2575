"""Installs h2desk if need be, and starts it. Arguments are those of the `h2desk` command."""

import os
import sys

from environment import hand_over, install, require_qt_libraries


def screen() -> str:
    """The kind of display that Qt will use on Linux."""
    usual = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    return os.environ.get("QT_QPA_PLATFORM") or usual


if __name__ == "__main__":
    arguments = sys.argv[1:]
    if not arguments or arguments[0].lower().endswith(".h2p"):
        require_qt_libraries(screen())
    hand_over(install(), "-P", "-m", "h2desk", *arguments)
