"""The headline figures of a result. Their keys are public: scripts and saved studies use them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from h2desk.economics.appraisal import APPRAISAL_FIGURES
from h2desk.plant.ageing import degradation_unit

if TYPE_CHECKING:
    from h2desk.studies.run import Result


@dataclass(frozen=True)
class Figure:
    label: str
    unit: str
    """``%`` marks a fraction that is shown as a percentage."""
    decimals: int


FIGURES = {
    **{key: Figure(*declared) for key, declared in APPRAISAL_FIGURES.items()},
    "hydrogen_kg": Figure("Hydrogen produced", "kg", 0),
    "utilisation": Figure("Utilisation", "%", 1),
    "power_used_mwh": Figure("Power used", "MWh", 0),
    "power_market_value_eur": Figure("Market value of power used", "EUR", 0),
    "operating_profit_eur": Figure("Operating profit", "EUR", 0),
    "cold_starts": Figure("Cold starts", "", 0),
    "shortfall_kg": Figure("Shortfall", "kg", 0),
    "certified_share": Figure("Certified share (estimate)", "%", 1),
    "renewable_share": Figure("Renewable share", "%", 1),
    "co2_saved_t": Figure("CO2 saved", "t", 0),
    "degradation_mv": Figure("Cell voltage rise", "mV", 1),
    "output_loss": Figure("Output lost to ageing", "%", 2),
    "forecast_mae_eur_per_mwh": Figure("Forecast error (MAE)", "EUR/MWh", 2),
    "foresight_cost_eur": Figure("Cost of imperfect foresight", "EUR", 0),
    "gap": Figure("Proven gap", "%", 4),
}
"""Sums are undiscounted totals over the dispatched years."""


def figures(result: "Result") -> dict[str, Any]:
    problem, schedule, flows = result.problem, result.schedule, result.flows
    plant, hours, spot = problem.plant, problem.calendar.step_hours, problem.prices["spot"]
    full_load = plant.full_load_kg_per_hour
    production, profit = schedule.production_kg_per_hour, result.settlement.operating_profit_eur
    values: dict[str, Any] = {
        **result.appraisal.figures(),
        "hydrogen_kg": float(production.sum() * hours),
        "utilisation": float(production.mean() / full_load) if full_load else None,
        "power_used_mwh": float(schedule.load_mw.sum() * hours),
        "power_market_value_eur": float(schedule.load_mw @ spot * hours),
        "operating_profit_eur": profit,
        "cold_starts": int(flows.cold_starts.sum()),
        "shortfall_kg": float(sum(short.sum() for short in flows.shortfall_kg.values())),
        "certified_share": result.certificate.certified_share,
        "renewable_share": result.certificate.renewable_share,
        "co2_saved_t": float(result.certificate.co2_saved_kg.sum() / 1000),
        "gap": None if schedule.gap_percent is None else schedule.gap_percent / 100,
    }
    if plant.ageing.model != "none":
        degradation = flows.wear.end.degradation
        left = plant.relative_output(degradation)
        equivalent_mv = 1000 * plant.ageing.cell_voltage_v * (1 / left - 1)
        in_mv = degradation_unit(plant.ageing) == "mV"
        values["degradation_mv"] = degradation if in_mv else equivalent_mv
        values["output_loss"] = 1 - left
    if (forecast := schedule.forecast_eur_per_mwh) is not None:
        values["forecast_mae_eur_per_mwh"] = float(np.abs(forecast - spot).mean())
    if schedule.informed_profit_eur is not None:
        values["foresight_cost_eur"] = schedule.informed_profit_eur - profit
    return values
