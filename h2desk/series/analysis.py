"""Market statistics after Dumont (2022), section 4, and capture prices. Gaps are left out."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from math import gcd

import numpy as np

from h2desk.common import Floats
from h2desk.periods import Periods
from h2desk.project.series import Series
from h2desk.series.calendar import DAY_SECONDS, Calendar
from h2desk.table import Column, Table

Cell = str | float | None

_SERIES, _YEAR, _HOURS = Column("Series"), Column("Year"), Column("Hours", decimals=0)


@lru_cache(maxsize=32)
def _calendar(start_seconds: int, count: int, step_minutes: int, timezone: str) -> Calendar:
    return Calendar(start_seconds, count, step_minutes, timezone)


def calendar_of(series: Series, timezone: str) -> Calendar:
    """The series' own steps on the local clock. Daily series keep their UTC dates."""
    zone = "UTC" if series.step_minutes == 1440 else timezone
    return _calendar(
        int(series.start_utc.timestamp()), len(series.values), series.step_minutes, zone
    )


def year_steps(series: Series, timezone: str) -> dict[int, slice]:
    """The steps of each local year, without the day or two that only spill over a new year."""
    calendar = calendar_of(series, timezone)
    years = calendar.years
    days = years.sum(~np.isnan(series.values)) * calendar.step_hours / 24
    return {
        int(calendar.year[years.starts[number]]): years.steps(number)
        for number in np.flatnonzero(days > min(2, days.max() / 10)).tolist()
    }


def within(series: Series, timezone: str, year: int | None) -> Series | None:
    """One local year of a series, or all of it. None if it has no values there."""
    years = year_steps(series, timezone)
    if year not in years:
        return series if year is None and years else None
    start = series.start_utc + timedelta(minutes=series.step_minutes * years[year].start)
    return replace(series, start_utc=start, values=series.values[years[year]])


def is_solar(series: Series) -> bool:
    """Whether a profile is dark at the same time of every day."""
    per_day = 1440 // series.step_minutes
    days = series.values[: len(series.values) // per_day * per_day].reshape(-1, per_day)
    return series.kind == "profile" and bool(len(days) and (days < 1e-3).all(axis=0).any())


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def yearly_statistics(series: Mapping[str, Series], timezone: str) -> Table:
    """Level and dispersion of each series in each year, in the unit of the series."""
    rows: list[tuple[Cell, ...]] = []
    for name, each in series.items():
        hours = each.step_minutes / 60
        for year, steps in year_steps(each, timezone).items():
            values = _known(each.values[steps])
            quartiles = np.quantile(values, (0, 0.25, 0.5, 0.75, 1)).tolist()
            level = float(values.mean()), float(values.std())
            negative_hours = float((values < 0).sum() * hours)
            rows.append(
                (
                    name,
                    str(year),
                    each.unit,
                    len(values) * hours,
                    *level,
                    *quartiles,
                    negative_hours,
                )
            )
    titles = ("Mean", "Deviation", "Minimum", "25th percentile", "Median", "75th percentile")
    figures = [Column(title, decimals=2) for title in (*titles, "Maximum")]
    columns = [_SERIES, _YEAR, Column("Unit"), _HOURS, *figures, Column("Negative hours", "", 0)]
    return Table.of_rows("Yearly statistics", columns, rows)


def weeks_of(calendar: Calendar) -> Periods:
    """Weeks from Monday."""
    return Periods.where_changes((calendar.local_seconds // DAY_SECONDS + 3) // 7)


def spreads(series: Mapping[str, Series], timezone: str) -> Table:
    """Highest less lowest value of a day, week and month (equation 3), averaged over each year.

    A period belongs to the year of its middle, and counts only if nine tenths of it are known.
    """
    rows: list[tuple[Cell, ...]] = []
    for name, each in series.items():
        calendar = calendar_of(each, timezone)
        found = []
        for periods, hours in (
            (calendar.days, 24),
            (weeks_of(calendar), 168),
            (calendar.months, 720),
        ):
            highest = np.fmax.reduceat(each.values, periods.starts)
            spread = highest - np.fmin.reduceat(each.values, periods.starts)
            whole = periods.sum(~np.isnan(each.values)) * calendar.step_hours >= 0.9 * hours
            found.append(
                (spread[whole], calendar.year[periods.starts + periods.lengths // 2][whole])
            )
        for year in year_steps(each, timezone):
            figures: list[Cell] = []
            for spread, years in found:
                values = spread[years == year]
                figures += (
                    [float(values.mean()), float(values.std())] if len(values) else [None] * 2
                )
            rows.append((name, str(year), *figures))
    columns = [
        Column(f"{period} {figure}", decimals=2)
        for period in ("Daily", "Weekly", "Monthly")
        for figure in ("spread", "deviation")
    ]
    note = "Highest less lowest value in a day, week or month: the year's mean, and its deviation."
    return Table.of_rows("Spread", [_SERIES, _YEAR, *columns], rows, note)


def overlap(first: Series, second: Series) -> tuple[Series, Series] | None:
    """Both series over the time they share, on the finer step."""
    start, end = max(first.start_utc, second.start_utc), min(first.end_utc, second.end_utc)
    if start >= end:
        return None
    apart = int((first.start_utc - second.start_utc).total_seconds()) // 60
    step = max(gcd(first.step_minutes, second.step_minutes, apart), 15)
    seconds = np.arange(int(start.timestamp()), int(end.timestamp()), 60 * step)
    one, other = (
        Series(s.kind, start, step, s.values[(seconds - s.seconds[0]) // (60 * s.step_minutes)])
        for s in (first, second)
    )
    return one, other


def pearson(first: Floats, second: Floats) -> float | None:
    both = ~np.isnan(first + second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return None
    return float(np.corrcoef(first[both], second[both])[0, 1])


def correlations(series: Mapping[str, Series]) -> Table:
    """Pearson's coefficient of each pair, over the time they share."""

    def of(first: Series, second: Series) -> float | None:
        shared = overlap(first, second)
        return pearson(shared[0].values, shared[1].values) if shared else None

    rows: list[tuple[Cell, ...]] = [
        (name, *(of(each, other) for other in series.values())) for name, each in series.items()
    ]
    columns = [_SERIES, *(Column(name, decimals=3) for name in series)]
    return Table.of_rows("Correlation", columns, rows, "Over the time that each pair shares.")


def autocorrelation(series: Series, days: int = 15) -> tuple[Floats, Floats]:
    """Lags in hours, and the correlation of the series with itself that much earlier."""
    centred = np.nan_to_num(series.values - np.nanmean(series.values))
    lags = np.arange(min(days * 1440 // series.step_minutes + 1, len(centred)))
    size = 1 << int(len(centred) + len(lags)).bit_length()
    covariance = np.fft.irfft(np.abs(np.fft.rfft(centred, size)) ** 2)[lags]
    return lags * series.step_minutes / 60, covariance / (covariance[0] or np.nan)


def daily_shape(series: Series, timezone: str) -> Floats:
    """The mean at each local hour of the day."""
    values, hour = series.values, calendar_of(series, timezone).hour_of_day
    known = ~np.isnan(values)
    counts = np.bincount(hour[known], minlength=24).astype(np.float64)
    return np.bincount(hour[known], values[known], 24) / np.where(counts > 0, counts, np.nan)


def capture_prices(
    prices: Mapping[str, Series], profiles: Mapping[str, Series], timezone: str
) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for price_name, price in prices.items():
        for profile_name, profile in profiles.items():
            if not (shared := overlap(price, profile)):
                continue
            for year, steps in year_steps(shared[0], timezone).items():
                spot, output = shared[0].values[steps], shared[1].values[steps]
                both = ~np.isnan(spot + output)
                spot, output, hours = spot[both], output[both], shared[0].step_minutes / 60
                # Padding around a new year is no overlap worth a row.
                if output.sum() <= 0 or len(spot) * hours <= min(48, len(price.values) / 10):
                    continue
                capture, mean = float(spot @ output / output.sum()), float(spot.mean())
                rate = capture / mean if mean > 0 else None
                figures = len(spot) * hours, float(output.mean()), mean, capture, rate
                rows.append((price_name, profile_name, str(year), *figures))
    columns = [
        *(Column("Price"), Column("Profile"), _YEAR, _HOURS, Column("Capacity factor", "%", 1)),
        *(Column(title, "EUR/MWh", 2) for title in ("Mean price", "Capture price")),
        Column("Capture rate", "%", 1),
    ]
    note = "The price weighted by output, in the years that a price and a profile share."
    return Table.of_rows("Capture prices", columns, rows, note)
