"""`h2desk example`: writes an example project."""

import argparse
from typing import Any

from h2desk.examples import NAMES, example
from h2desk.project.file import write_project


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("example", help="write an example project")
    parser.add_argument("name", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("out", metavar="OUT.h2p")
    parser.set_defaults(handler=_write)


def _write(options: argparse.Namespace) -> None:
    write_project(options.out, example(options.name))
