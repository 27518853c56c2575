"""Reads the JSON files that ship with the program."""

import json
from importlib.resources import files
from typing import Any


def read_resource(folder: str, name: str) -> Any:
    return json.loads(files("h2desk.resources").joinpath(folder, name).read_text("utf-8"))
