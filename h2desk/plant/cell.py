"""An alkaline cell.

The form is Ulleberg's (2003) and the fitted constants are those of Sánchez et al. (2018), both as
Duffy (2025) gives them after Baumhof et al. (2023).
"""

import numpy as np

from h2desk.common import Floats

MOLAR_MASS_KG_PER_MOL = 2.0159e-3
"""Of H2: twice the standard atomic weight of 1.00794 (IUPAC 2007)."""
FARADAY_C_PER_MOL = 96_485.3321
"""The elementary charge times Avogadro's number, both exact in the SI since 2019."""

_REVERSIBLE_V = (1.5184, -1.5421e-3, 9.523e-5, 9.84e-8)
"""Of 1, T, T ln T and T², with T in kelvin."""
_RESISTANCE_OHM_M2 = (4.45153e-5 - 3.12996e-6, 6.88874e-9, 4.47137e-7)
"""r1 + d1, r2 per °C and d2 per bar."""
_ACTIVATION_V = 0.33824
"""s."""
_ACTIVATION_M2_PER_A = (-0.01539, 2.00181, 15.24178)
"""t1, t2 and t3."""
_LEAKAGE_A2_PER_M4 = (478_645.74, -2953.15)
"""f11, and f12 per °C."""
_FARADAY_LIMIT = (1.0396, -0.00104)
"""f21, and f22 per °C."""


def cell_voltage_v(current_a_per_m2: Floats, temperature_c: float, pressure_bar: float) -> Floats:
    """U = U_rev + R i + s log10((t1 + t2/T + t3/T²) i + 1).

    The reversible voltage takes kelvin; the other terms were fitted in Celsius.
    """
    kelvin = temperature_c + 273.15
    a, b, c, d = _REVERSIBLE_V
    reversible = a + b * kelvin + c * kelvin * np.log(kelvin) + d * kelvin**2
    base, per_degree, per_bar = _RESISTANCE_OHM_M2
    resistance = base + per_degree * temperature_c + per_bar * pressure_bar
    t1, t2, t3 = _ACTIVATION_M2_PER_A
    activation = t1 + t2 / temperature_c + t3 / temperature_c**2
    return (
        reversible
        + resistance * current_a_per_m2
        + _ACTIVATION_V * np.log10(activation * current_a_per_m2 + 1)
    )


def faraday_efficiency(current_a_per_m2: Floats, temperature_c: float) -> Floats:
    """η = i² / (f11 + f12 T + i²) (f21 + f22 T): the share of the current that makes hydrogen."""
    (f11, f12), (f21, f22), squared = _LEAKAGE_A2_PER_M4, _FARADAY_LIMIT, current_a_per_m2**2
    return squared / (f11 + f12 * temperature_c + squared) * (f21 + f22 * temperature_c)


def hydrogen_kg_per_hour_m2(current_a_per_m2: Floats, temperature_c: float) -> Floats:
    """Faraday's law: m = η M i / 2F."""
    mol_per_second = current_a_per_m2 / (2 * FARADAY_C_PER_MOL)
    efficiency = faraday_efficiency(current_a_per_m2, temperature_c)
    return efficiency * mol_per_second * MOLAR_MASS_KG_PER_MOL * 3600
