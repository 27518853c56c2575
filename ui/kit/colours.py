"""The colour of each source, offtake and per-step quantity of a project."""

from itertools import cycle

from h2desk.project.agreements import Ppa
from h2desk.project.model import Project

from .theme import Quantity

_OF_TRACE: dict[str, Quantity] = {
    "price": "price", "forecast": "forecast", "threshold": "threshold", "load": "electrolyser",
    "curtailed": "curtailed", "purchase": "grid", "production": "hydrogen", "level": "storage",
}  # fmt: skip
_SPARE_FOR_POWER, _SPARE_FOR_HYDROGEN = (6, 5, 2, 3), (1, 4, 8, 7, 3)


def _ppa_kind(ppa: Ppa) -> str:
    """Wind or solar if the name of its profile says so."""
    profile = ppa.series.lower() if ppa.shape == "as_produced" else ""
    return next((kind for kind in ("wind", "solar") if kind in profile), "ppa")


def trace_colours(project: Project) -> dict[str, Quantity]:
    """By the key of a trace. The first item of a kind has its colour, and others a spare one."""
    colours = dict(_OF_TRACE)
    sources = {f"generators.{item.id}": str(item.technology) for item in project.generators}
    sources |= {f"ppas.{item.id}": _ppa_kind(item) for item in project.ppas}
    offtakes = {f"offtakes.{item.id}": "offtake" for item in project.offtakes}
    for kinds, spare in (
        (sources, cycle(_SPARE_FOR_POWER)),
        (offtakes, cycle(_SPARE_FOR_HYDROGEN)),
    ):
        for path, kind in kinds.items():
            colours[path] = next(spare) if kind in colours.values() else kind
    return colours
