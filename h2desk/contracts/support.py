"""What support schemes pay during operation. Grants and tax credits belong to the cash flow."""

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.market import MarketView
from h2desk.project.support import Support
from h2desk.series.calendar import Calendar

JUST_BELOW = 1 - 1e-5
"""Dispatch keeps to this share of a tier's limit, since the intensity must be below it."""


def sliding_premium(strike: float, floor: float, reference: Floats) -> Floats:
    """max(0, strike - max(reference, floor)), in the unit of its arguments."""
    return np.maximum(0.0, strike - np.maximum(reference, floor))


def support_rate(support: Support, market: MarketView, import_tariff: Floats) -> Floats:
    """What a scheme pays in each step, and zero after its term.

    EUR/kg for a premium on hydrogen; EUR/MWh on generation or of import tariff waived; and for
    tiers, a factor on the credit of the tier reached.
    """
    if support.scheme == "fixed_premium":
        rate = market.flat(support.premium_eur_per_kg)
    elif support.scheme == "sliding_premium":
        years, inside = market.whole_years()
        reference = _averaged(support, years, _reference_eur_per_kg(support, years))[inside]
        rate = sliding_premium(support.strike_eur_per_kg, support.floor_eur_per_kg, reference)
    elif support.scheme == "power_premium":
        reference = _averaged(support, market, market.spot_eur_per_mwh)
        rate = sliding_premium(support.strike_eur_per_mwh, support.floor_eur_per_mwh, reference)
    elif support.scheme == "tariff_exemption":
        rate = import_tariff * support.exemption_percent / 100
    else:
        rate = market.flat(support.eur_per_usd)
    return rate * (market.project_year < support.term_years)


def _reference_eur_per_kg(support: Support, market: MarketView) -> Floats:
    if support.reference == "reforming":
        return market.reforming_eur_per_kg(support.colour)
    if support.reference == "series":
        return market.price(support.reference_series)
    return market.flat(support.reference_eur_per_kg)


def _averaged(support: Support, market: MarketView, reference: Floats) -> Floats:
    return market.yearly_mean(reference) if support.averaging == "yearly" else reference


def is_capped(support: Support) -> bool:
    return support.applies("cap") and support.cap != "none"


def on_certified_only(support: Support) -> bool:
    return support.applies("certified_only") and support.certified_only


def cap_kg(support: Support, calendar: Calendar, full_load_kg_per_hour: float) -> Floats:
    """The most kg on which a capped premium is paid in each dispatched year."""
    by_hours = support.cap_full_load_hours * full_load_kg_per_hour
    return (support.cap_kg if support.cap == "kg" else by_hours) * calendar.year_share


def tier_credit(support: Support, kg_co2_per_kg: float) -> float:
    """The credit, in the tiers' currency per kg, of the first limit that the intensity is below."""
    return next((credit for limit, credit in support.tiers if kg_co2_per_kg < limit), 0.0)
