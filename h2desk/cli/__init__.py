"""The `h2desk` command: the window, or the same engine without a display."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from h2desk import __version__
from h2desk.errors import H2deskError, InputError

COMMANDS = ("example", "run", "sweep", "size", "study", "inspect")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console may lack characters that names hold
            stream.reconfigure(errors="replace")
    try:
        if _opens_window(arguments):
            return _open_window(arguments[0] if arguments else None)
        options = _parser(arguments[0]).parse_args(arguments)
        options.handler(options)
    except H2deskError as error:
        print(f"h2desk: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("h2desk: out of memory. Dispatch fewer years or longer steps.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _opens_window(arguments: list[str]) -> bool:
    if len(arguments) != 1:
        return not arguments
    word = arguments[0]
    return word not in COMMANDS and (word.lower().endswith(".h2p") or os.path.isfile(word))


def _open_window(project_path: str | None) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise InputError("There is no display for the window. See h2desk --help for the commands.")
    try:
        app = import_module("h2desk.ui.app")
    except ImportError as error:
        raise H2deskError(
            f"The window cannot start: {error}. On Linux, install the system libraries that the "
            "manual lists under Install."
        ) from None
    return int(app.main(project_path))


def _parser(command: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="h2desk",
        usage="h2desk [PROJECT] | h2desk COMMAND ...",
        description="Dispatch, levelised cost and returns of green-hydrogen plants. With no "
        "command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"h2desk {__version__}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", prog="h2desk", required=True
    )
    for name in [command] if command in COMMANDS else COMMANDS:
        import_module(f"h2desk.cli.{name}").add_parser(commands)
    return parser
