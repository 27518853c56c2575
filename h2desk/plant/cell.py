"""An alkaline cell, with the fitted constants used by Baumhof et al. (2023) and Duffy (2025)."""

import numpy as np

from h2desk.common import Floats

MOLAR_MASS_KG_PER_MOL = 2.0159e-3
FARADAY_C_PER_MOL = 96_485.3321


def cell_voltage_v(current_a_per_m2: Floats, temperature_c: float, pressure_bar: float) -> Floats:
    """U = U_rev + R i + s log10((t1 + t2/T + t3/T²) i + 1).

    The reversible voltage takes kelvin; the other terms were fitted in Celsius.
    """
    kelvin = temperature_c + 273.15
    reversible = (
        1.5184 - 1.5421e-3 * kelvin + 9.523e-5 * kelvin * np.log(kelvin) + 9.84e-8 * kelvin**2
    )
    resistance = 4.45153e-5 - 3.12996e-6 + 6.88874e-9 * temperature_c + 4.47137e-7 * pressure_bar
    activation = -0.01539 + 2.00181 / temperature_c + 15.24178 / temperature_c**2
    return (
        reversible
        + resistance * current_a_per_m2
        + 0.33824 * np.log10(activation * current_a_per_m2 + 1)
    )


def faraday_efficiency(current_a_per_m2: Floats, temperature_c: float) -> Floats:
    """η = i² / (f11 + f12 T + i²) (f21 + f22 T): the share of the current that makes hydrogen."""
    squared = current_a_per_m2**2
    leakage = 478_645.74 - 2953.15 * temperature_c
    return squared / (leakage + squared) * (1.0396 - 0.00104 * temperature_c)


def hydrogen_kg_per_hour_m2(current_a_per_m2: Floats, temperature_c: float) -> Floats:
    """Faraday's law: m = η M i / 2F."""
    mol_per_second = current_a_per_m2 / (2 * FARADAY_C_PER_MOL)
    efficiency = faraday_efficiency(current_a_per_m2, temperature_c)
    return efficiency * mol_per_second * MOLAR_MASS_KG_PER_MOL * 3600
