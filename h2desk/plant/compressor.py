"""The power that compression takes."""

from h2desk.plant.cell import MOLAR_MASS_KG_PER_MOL
from h2desk.project.assets import Compressor

GAS_CONSTANT_J_PER_MOL_K = 8.314
"""Boltzmann's constant times Avogadro's number (SI, 2019), to four digits."""
ADIABATIC_EXPONENT = 1.4
"""c_p / c_v of an ideal diatomic gas, 7/5, as in Duffy (2025)."""


def adiabatic_kwh_per_kg(
    inlet_bar: float, outlet_bar: float, inlet_temperature_c: float, efficiency: float
) -> float:
    """e = R T / (M η x) ((p_out / p_in)^x - 1), with x = (k - 1) / k: one ideal-gas stage."""
    exponent = (ADIABATIC_EXPONENT - 1) / ADIABATIC_EXPONENT
    j_per_kg = GAS_CONSTANT_J_PER_MOL_K * (inlet_temperature_c + 273.15) / MOLAR_MASS_KG_PER_MOL
    return j_per_kg / exponent / efficiency * ((outlet_bar / inlet_bar) ** exponent - 1) / 3.6e6


def compressor_kwh_per_kg(compressor: Compressor) -> float:
    if compressor.model == "fixed":
        return compressor.consumption_kwh_per_kg
    return adiabatic_kwh_per_kg(
        compressor.inlet_bar,
        compressor.outlet_bar,
        compressor.inlet_temperature_c,
        compressor.efficiency_percent / 100,
    )
