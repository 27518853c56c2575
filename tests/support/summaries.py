"""A project whose dispatch can be worked out by hand."""

from support.projects import small_project


def worked_project(**sections):
    """Two days, 31 January and 1 February. Power costs 20 until noon and 100 EUR/MWh after.

    Hydrogen is worth 60 EUR/MWh, so the plant makes 200 kg/h in the 24 cheap hours: 4,800 kg from
    240 MWh. A flat PPA of 4 MW at 50 EUR/MWh leaves 144 MWh to buy and 96 MWh to sell.
    """
    ppa = {"id": "flat", "name": "<b>Flat", "shape": "baseload", "capacity_mw": 4}
    given = {
        "timeline": {"first_day": 31, "days": 2},
        "ppas": [{**ppa, "price_eur_per_mwh": 50}],
        "electrolyser": {"minimum_load_percent": 10, "water_eur_per_m3": 0},
    }
    return small_project(([20] * 12 + [100] * 12) * 365, **{**given, **sections})
