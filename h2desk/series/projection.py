"""Future series from a yearly price path and past shapes, after Vlasblom (2021), 7.2 and 7.3."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Literal

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.errors import InputError
from h2desk.periods import Periods
from h2desk.project.series import Series, SeriesKind
from h2desk.series.align import complete_years
from h2desk.series.analysis import calendar_of, overlap, pearson, weeks_of
from h2desk.series.calendar import Calendar, local_midnight
from h2desk.series.noise import gradual_noise

ShapeMethod = Literal["automatic", "factors", "differences"]
Noise = Literal["persistent", "independent", "none"]

_SMALLEST_DAY_SHARE = 0.1
"""Factors divide by each day's mean, and break where that is under this share of the year's."""


@dataclass(frozen=True)
class Shapes:
    """Factors on a year's mean price, or differences from it in EUR/MWh."""

    factors: bool
    by_hour: Floats
    by_weekday: Floats
    by_month: Floats

    def on(self, calendar: Calendar, year_means: Floats) -> Floats:
        """Equation 7.3a for factors, and 7.2a for differences."""
        parts = (
            year_means[calendar.years.of_step],
            self.by_hour[calendar.hour_of_day],
            self.by_weekday[calendar.weekday],
            self.by_month[_month(calendar)],
        )
        return np.prod(parts, axis=0) if self.factors else np.sum(parts, axis=0)


def path_points(rows: Sequence[tuple[float, float]]) -> dict[int, float]:
    """A price path from rows of a year and its mean."""
    points = {int(year): value for year, value in rows if year == int(year)}
    if len(points) < len(rows):
        raise InputError("Give each row of the price path a whole year of its own.")
    return points


def yearly_path(points: Mapping[int, float]) -> tuple[int, Floats]:
    """The first year, and a value for it and each later one, on straight lines between points."""
    years = sorted(points)
    if not years or years[0] < 1971 or years[-1] > 2200 or years[-1] - years[0] >= 100:
        raise InputError("A price path needs 1 to 100 years between 1971 and 2200.")
    return years[0], np.interp(range(years[0], years[-1] + 1), years, [points[y] for y in years])


def _month(calendar: Calendar) -> Ints:
    return calendar.local_seconds.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12


def _whole_years(history: Series, timezone: str, year: int | None) -> tuple[Calendar, Floats]:
    """The complete years of a series, or one of them."""
    calendar = calendar_of(history, timezone)
    years = [y for y in complete_years(history, calendar.timezone) if year in (None, y)]
    if not years:
        lacking = "none" if year is None else f"not {year}"
        raise InputError(f"Shapes need a whole calendar year, and the history has {lacking}.")
    steps = np.flatnonzero(np.isin(calendar.year, years))
    if np.isnan(history.values[steps]).any():
        raise InputError("The history has gaps. Fill them first.")
    first = int(calendar.seconds[steps[0]])
    return Calendar(first, len(steps), history.step_minutes, calendar.timezone), history.values[
        steps
    ]


def _shapes(calendar: Calendar, prices: Floats, method: ShapeMethod) -> Shapes:
    def around(periods: Periods) -> Floats:
        return periods.mean(prices)[periods.of_step]

    day, year = around(calendar.days), around(calendar.years)
    safe = bool((year > 0).all() and (day > _SMALLEST_DAY_SHARE * year).all())
    if method == "factors" and not safe:
        raise InputError(
            "Some days of this history average near or below zero, which breaks factors. "
            "Use differences."
        )
    factors = safe and method != "differences"

    def shape(labels: Ints, level: Floats) -> Floats:
        relative = prices / level if factors else prices - level
        return np.bincount(labels, relative) / np.bincount(labels)

    week = around(weeks_of(calendar))
    by_hour = np.resize(shape(calendar.hour_of_day, day), 24)
    return Shapes(factors, by_hour, shape(calendar.weekday, week), shape(_month(calendar), year))


def project_prices(
    history: Series,
    path: Mapping[int, float],
    timezone: str,
    *,
    history_year: int | None = None,
    method: ShapeMethod = "automatic",
    noise: Noise = "persistent",
    seed: int = 1,
) -> Series:
    """Hourly prices for the local years of `path`, each with exactly the path's mean.

    The noise is normal, with the deviation of what the shapes leave unexplained in the history.
    It is independent from hour to hour as in the paper, or as persistent as that remainder.
    """
    past, prices = _whole_years(history, timezone, history_year)
    shapes = _shapes(past, prices, method)
    fitted = shapes.on(past, past.years.mean(prices))
    remainder = prices - fitted

    first_year, means = yearly_path(path)
    if shapes.factors and means.min() <= 0:
        raise InputError("Factors need a price path above zero. Use differences.")
    start, end = (local_midnight(date(first_year + n, 1, 1), timezone) for n in (0, len(means)))
    calendar = Calendar(start, (end - start) // 3600, 60, timezone)
    values = shapes.on(calendar, means)
    if noise != "none":
        draws = _draws(len(calendar), remainder, history.step_minutes, noise, seed)
        # With factors the noise grows with the price, as the shapes do.
        scale = values / np.sqrt(np.mean(fitted**2)) if shapes.factors else 1
        values = values + remainder.std() * scale * draws
    values += (means - calendar.years.mean(values))[calendar.years.of_step]
    years = "-".join(dict.fromkeys(str(year) for year in past.year[[0, -1]]))
    source = (
        f"Projected by {'factors' if shapes.factors else 'differences'} from {years} of "
        f"{history.source}; " + ("no noise" if noise == "none" else f"{noise} noise, seed {seed}")
    )
    start_utc = datetime.fromtimestamp(start, UTC)
    return Series("price", start_utc, 60, np.round(values, 2), source, history.licence, True)


def _draws(hours: int, remainder: Floats, step_minutes: int, noise: Noise, seed: int) -> Floats:
    if noise == "independent":
        return np.random.default_rng(seed).standard_normal(hours)
    lag = max(60 // step_minutes, 1)
    likeness = np.clip(pearson(remainder[lag:], remainder[:-lag]) or 0, 0.1, 0.99)
    draws = gradual_noise(np.arange(hours, dtype=np.float64), -1 / np.log(likeness), seed, 0)
    return draws / draws.std()


def daily_path(
    kind: SeriesKind, path: Mapping[int, float], seasons: Series | None = None
) -> Series:
    """Daily gas or CO2 prices on a yearly path: flat in a year, or with the months of `seasons`."""
    first_year, means = yearly_path(path)
    start = datetime(first_year, 1, 1, tzinfo=UTC)
    days = (start.replace(year=first_year + len(means)) - start).days
    calendar = Calendar(int(start.timestamp()), days, 1440, "UTC")
    values = means[calendar.years.of_step]
    source = "Yearly price path"
    if seasons:
        shapes = _shapes(*_whole_years(seasons, "UTC", None), "automatic")
        monthly = shapes.by_month[_month(calendar)]
        values = values * monthly if shapes.factors else values + monthly
        values += (means - calendar.years.mean(values))[calendar.years.of_step]
        source += f" with the months of {seasons.source}"
    return Series(kind, start, 1440, np.round(values, 3), source, synthetic=True)


def hydrogen_prices(
    gas: Series, co2: Series, eur_per_kg: Callable[[Floats, Floats], Floats], source: str
) -> Series:
    """A hydrogen price for each step that both series cover."""
    shared = overlap(gas, co2)
    if not shared:
        raise InputError("The gas and CO2 prices have no day in common. Give both the same years.")
    values = np.round(eur_per_kg(shared[0].values, shared[1].values), 4)
    start, step = shared[0].start_utc, shared[0].step_minutes
    licence = "; ".join(dict.fromkeys(filter(None, (gas.licence, co2.licence))))
    return Series(
        "hydrogen_price", start, step, values, source, licence, gas.synthetic or co2.synthetic
    )
