"""The seeds of a random test."""

import os


def seeds(usual):
    """That many, unless H2DESK_SEEDS asks for others, as FIRST:COUNT."""
    first, count = map(int, os.environ.get("H2DESK_SEEDS", f"0:{usual}").split(":"))
    return range(first, first + count)
