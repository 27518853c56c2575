"""Small projects for tests."""

from datetime import UTC, datetime

import numpy as np

from h2desk.examples import example, new_project
from h2desk.project.edit import with_series
from h2desk.project.model import Project
from h2desk.project.paths import with_values
from h2desk.project.series import Series
from h2desk.project.validation import validated
from h2desk.series.importing import read_series
from support import reference_file

START = datetime(2030, 1, 1, tzinfo=UTC)


def series(values, kind="price", start=START, step_minutes=60):
    return Series(kind, start, step_minutes, np.array(values, dtype=float))


def small_project(prices, wind=None, extra_series=None, **sections):
    """A 10 MW plant that makes 20 kg/MWh and sells at 3 EUR/kg, on whole days of hourly prices.

    Each keyword is a section: a dict is laid over its defaults here, a list replaces them.
    """
    defaults = {
        "timeline": {"start_year": 2030, "timezone": "UTC", "days": len(prices) // 24},
        "electrolyser": {
            "capacity_mw": 10,
            "consumption_kwh_per_kg": 50,
            "minimum_load_percent": 0,
        },
        "compressor": {"consumption_kwh_per_kg": 0},
        "offtakes": [
            {
                "id": "buyer",
                "name": "Buyer",
                "profile": "merchant",
                "pricing": "fixed",
                "price_eur_per_kg": 3,
            }
        ],
    }
    for name, values in sections.items():
        defaults[name] = (
            {**defaults.get(name, {}), **values} if isinstance(values, dict) else values
        )
    stored = {"price": series(prices), **(extra_series or {})}
    if wind is not None:
        stored["wind"] = series(wind, "profile")
    return validated(Project, {**defaults, "series": stored})


def ordinary_project(values=None):
    """100 MW on a vendor's curve with standby, a tank, two PPAs and a premium on certified kg."""
    inputs = {
        "timeline": {"start_year": 2030, "timezone": "UTC"},
        "electrolyser": {
            "curve": "table",
            "table": [[15, 55], [35, 51], [100, 55]],
            "minimum_load_percent": 15,
            "has_standby": True,
            "cold_start_eur": 2500,
        },
        "storage": {
            "capacity_kg": 30_000,
            "start_level_percent": 50,
            "end_level": "at_least_start",
        },
        "grid": {"import_tariff_eur_per_mwh": 4},
        "ppas": [{"id": "wind", "capacity_mw": 120}, {"id": "solar", "series": "solar"}],
        "offtakes": [{"id": "buyer", "volume_in": "kg_per_hour", "pricing": "fixed"}],
        "supports": [{"id": "premium", "premium_eur_per_kg": 2, "certified_only": True}],
        "certification": {"matching": "hourly"},
        "capex": [{"id": "plant", "amount_eur": 150e6}],
        "series": new_project().series,
    }
    return with_values(validated(Project, inputs), values or {})


def on_real_data(name, year, values=None, **files):
    """An example on one UTC year of third-party data, such as price="prices_NL.csv"."""
    project = example(name)
    for series_name, spelling in files.items():
        file, _, column = spelling.partition(":")
        kind = project.series[series_name].kind
        real = read_series(reference_file("data", file), kind, column or None)
        project = with_series(project, series_name, real)
    timeline = {"timeline.start_year": year, "timeline.years": 1, "timeline.timezone": "UTC"}
    return with_values(project, {**timeline, **(values or {})})
