"""What each block of the diagram says."""

from dataclasses import dataclass, field

from h2desk.plant.plant import Plant
from h2desk.project.fields import Inputs, field_specs
from h2desk.project.model import Project

from ..kit.colours import trace_colours
from ..kit.text import amount, compact
from ..kit.theme import Quantity

_PURCHASES = {
    "free": "Buys as needed",
    "standby_only": "Buys for standby only",
    "none": "No spot purchases",
}


@dataclass
class Block:
    path: str
    """Where a click leads."""
    title: str
    quantity: Quantity
    details: list[str]
    results: list[str] = field(default_factory=list)
    flow: float | None = None
    """Out of a source, or into anything else. None before a run."""
    back_flow: float | None = None
    """Into the grid, or out of the storage."""
    present: bool = True
    """False for a place where something could be added."""


@dataclass
class Blocks:
    sources: list[Block]
    """The grid is the last."""
    electrolyser: Block
    compressor: Block
    storage: Block
    offtakes: list[Block]

    def all(self) -> list[Block]:
        return [*self.sources, self.electrolyser, self.compressor, self.storage, *self.offtakes]


def _choice(inputs: Inputs, name: str) -> str:
    """Its label, without the explanation that follows."""
    choices = field_specs(type(inputs))[name].declared.choices or {}
    return choices[getattr(inputs, name)].split(" (")[0].split(",")[0]


def blocks(project: Project) -> Blocks:
    """With the sizes of everything."""
    colours, plant = trace_colours(project), Plant.of(project)
    sources = []
    for generator in project.generators:
        path, size = f"generators.{generator.id}", amount(generator.capacity_mw, "MW")
        detail = f"{_choice(generator, 'technology')}, {size}"
        sources.append(Block(path, generator.title, colours[path], [detail]))
    for ppa in project.ppas:
        path, size = f"ppas.{ppa.id}", amount(ppa.capacity_mw, "MW")
        if ppa.shape == "as_consumed":
            size = amount(ppa.consumption_share_percent / 100, "%")
        detail = f"PPA, {size}, {_choice(ppa, 'shape').lower()}"
        sources.append(Block(path, ppa.title, colours[path], [detail]))
    if not sources:
        sources.append(Block("ppas", "No PPA or own power", "ppa", ["Add a PPA"], present=False))
    sources.append(
        Block("grid", "Grid and spot market", "grid", [_PURCHASES[project.grid.imports]])
    )

    offtakes = []
    for offtake in project.offtakes:
        path = f"offtakes.{offtake.id}"
        priced = offtake.pricing in ("fixed", "indexed")
        price = amount(offtake.price_eur_per_kg, "EUR/kg", 2) if priced else ""
        details = [_choice(offtake, "profile"), *[price] * priced]
        offtakes.append(Block(path, offtake.title, colours[path], details))
    if not offtakes:
        offtakes.append(Block("offtakes", "No offtake", "offtake", ["Add one"], present=False))

    size = amount(project.electrolyser.capacity_mw, "MW")
    stack = [f"{size}, up to {amount(plant.full_load_kg_per_hour, 'kg/h', 0)}"]
    work, stored_kg = 1000 * plant.compressor_mwh_per_kg, project.storage.total_kg
    compressor = [amount(work, "kWh/kg", 2) if work else "None"]
    compressor += ["Stored hydrogen only"] * (
        bool(work) and project.compressor.compresses == "stored"
    )
    storage = " ".join(compact(stored_kg, "kg", 0)) if stored_kg else "None"
    if stored_kg and project.storage.sized_in == "bundles":
        storage += f", {project.storage.bundles} bundle{'s' * (project.storage.bundles > 1)}"
    return Blocks(
        sources,
        Block("electrolyser", "Electrolyser", "electrolyser", stack),
        Block("compressor", "Compressor", "compressor", compressor, present=work > 0),
        Block("storage", "Storage", "storage", [storage], present=stored_kg > 0),
        offtakes,
    )


def add_flows(plant: Blocks, totals: dict[str, float]) -> None:
    """From the `flow_totals` of a result."""

    def said(verb: str, key: str, unit: str) -> str:
        """All power in one unit and all hydrogen in one, so that flows compare at a glance."""
        whole, larger = ("load", "GWh") if unit == "MWh" else ("production", "t")
        value, unit = (totals[key] / 1000, larger) if totals[whole] >= 1e4 else (totals[key], unit)
        decimals = 0 if value >= 100 or value < 1e-6 else 1 if value >= 10 else 2
        return f"{verb} {amount(value, unit, decimals)}"

    for group, verb, unit in ((plant.sources, "Supplies", "MWh"), (plant.offtakes, "Takes", "kg")):
        for block in group:
            if block.path in totals:
                block.flow, block.results = totals[block.path], [said(verb, block.path, unit)]
    grid, storage = plant.sources[-1], plant.storage
    grid.flow, grid.back_flow = totals["bought"], totals["sold"]
    grid.results = [said("Bought", "bought", "MWh"), said("Sold", "sold", "MWh")]
    plant.electrolyser.flow, plant.compressor.flow = totals["load"], totals["production"]
    plant.electrolyser.results = [
        said("Plant uses", "load", "MWh"),
        said("Makes", "production", "kg"),
    ]
    if plant.compressor.present:
        plant.compressor.results = [said("Uses", "compressor", "MWh")]
    if storage.present:
        storage.flow, storage.back_flow = totals["stored"], totals["withdrawn"]
        storage.results = [said("In", "stored", "kg"), said("Out", "withdrawn", "kg")]
