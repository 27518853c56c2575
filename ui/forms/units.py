"""The unit of an input, where it depends on another choice."""

from h2desk.project.finance import CostItem
from h2desk.project.paths import Input

_RATE_UNITS = {
    "per_electrolyser_kw": "EUR/kW",
    "per_generator_kw": "EUR/kW",
    "per_storage_kg": "EUR/kg",
    "per_bundle": "EUR/bundle",
}


def rate_unit(item: CostItem) -> str:
    return _RATE_UNITS.get(item.basis, "EUR")


def unit_of(field: Input) -> str:
    if isinstance(field.group, CostItem) and field.spec.name == "amount_eur":
        return rate_unit(field.group) + "/year" * field.path.startswith("opex.")
    return field.spec.declared.unit
