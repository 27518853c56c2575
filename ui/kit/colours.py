"""The colour of each component of a project."""

from collections.abc import Iterable
from itertools import cycle

from h2desk.components.registry import components
from h2desk.components.views import Node
from h2desk.project.model import Project

from .text import amount, compact
from .theme import Quantity

_SPARE_FOR_POWER, _SPARE_FOR_HYDROGEN = (6, 5, 2, 3), (1, 4, 8, 7, 3)


def _say(value: float, unit: str, decimals: int | None) -> str:
    return (
        " ".join(compact(value, unit, decimals)) if unit == "kg" else amount(value, unit, decimals)
    )


def nodes(project: Project) -> list[Node]:
    """The components that show in the plant diagram."""
    return [node for component in components(project) if (node := component.node(_say))]


def node_colours(nodes: Iterable[Node]) -> dict[str, Quantity]:
    """By path. The first of a kind has its colour, and others a spare one."""
    colours: dict[str, Quantity] = {}
    power, hydrogen = cycle(_SPARE_FOR_POWER), cycle(_SPARE_FOR_HYDROGEN)
    for node in nodes:
        spare = power if node.role == "source" else hydrogen
        colours[node.path] = next(spare) if node.colour in colours.values() else node.colour
    return colours


def trace_colours(project: Project) -> dict[str, Quantity]:
    """For the traces whose key is a component's path. Others name their own colour."""
    return node_colours(nodes(project))
