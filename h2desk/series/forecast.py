"""Price forecasts from past prices alone.

A forecast is a pure function of the prices before it, so it cannot see the future.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from h2desk.common import Floats, Ints, Progress, no_progress
from h2desk.errors import InputError
from h2desk.project.series import Series

Method = Literal["naive", "arima"]

METHODS: dict[Method, str] = {"naive": "Naive (repeat the last day)", "arima": "ARIMA"}
TRAINING_DAYS = 30

_DAILY_HARMONICS = 8
_WEEKLY_HARMONICS = 4
_LAGS_HOURS = (1, 2, 3, 4, 6, 9, 12, 15, 18, 21, 22, 23, 24, 25, 48)
_FEWEST_DAYS_TO_FIT = 4
_FEWEST_DAYS_FOR_WEEKS = 14


def forecast(history: Floats, steps: int, step_minutes: int, method: Method) -> Floats:
    """The `steps` prices that follow `history`, of which the trailing month is used.

    With under four days of history ARIMA cannot be fitted, and gives the naive forecast.
    """
    per_day = 1440 // step_minutes
    days = min(len(history) // per_day, TRAINING_DAYS)
    if days < 1:
        raise InputError("A forecast needs at least one day of earlier prices.")
    recent = np.asarray(history[-days * per_day :], dtype=np.float64)
    if np.isnan(recent).any():
        raise InputError("The prices before a forecast have gaps. Fill them first.")
    if method == "naive" or days < _FEWEST_DAYS_TO_FIT or per_day < 24:
        return np.resize(recent[-per_day:], steps)
    by_hour = recent.reshape(days, 24, -1)
    hourly = by_hour.mean(axis=2)
    within_hour = (by_hour - hourly[..., None])[-7:].mean(axis=0)
    per_hour = per_day // 24
    ahead = _arima(hourly.ravel(), -(-steps // per_hour))
    return np.repeat(ahead, per_hour)[:steps] + np.resize(within_hour, steps)


def _arima(prices: Floats, hours: int) -> Floats:
    """Regression on Fourier terms with ARIMA errors, by conditional least squares.

    price[t] = fourier[t] . b + e[t], where e is forecast as the mean of two models:
    ARIMA(p, 0, 0), which returns to the month's level, and ARIMA(p, 1, 0), which keeps the
    latest level. Spikes are capped before the fit, or one would echo through the next weeks.
    """
    low, high = np.quantile(prices, (0.05, 0.95))
    capped = np.clip(prices, low - (high - low) / 2, high + (high - low) / 2)
    known = len(prices)
    terms = _fourier_terms(known + hours, weekly=known >= 24 * _FEWEST_DAYS_FOR_WEEKS)
    seasonal = np.einsum("ij,j", terms, _least_squares(terms[:known], capped))
    errors = capped - seasonal[:known]
    returning = _continue(errors, hours)
    staying = errors[-1] + np.cumsum(_continue(np.diff(errors), hours))
    bound = np.abs(errors).max()
    return seasonal[known:] + np.clip((returning + staying) / 2, -bound, bound)


def _continue(past: Floats, hours: int) -> Floats:
    """The next values of an autoregression, kept within the past's size: a fit can be explosive."""
    lags = np.array([lag for lag in _LAGS_HOURS if 6 * lag <= len(past)])
    weights = fit_autoregression(past, lags)
    values, bound = np.concatenate([past, np.zeros(hours)]), np.abs(past).max()
    for hour in range(len(past), len(values)):
        values[hour] = min(max(weights @ values[hour - lags], -bound), bound)
    return values[len(past) :]


def fit_autoregression(values: Floats, lags: Ints) -> Floats:
    """Least-squares weights of the values `lags` steps earlier."""
    rows = np.arange(lags.max(), len(values))
    return _least_squares(values[rows[:, None] - lags], values[rows])


def _least_squares(terms: Floats, target: Floats) -> Floats:
    """By the normal equations, with a trace of ridge for flat prices.

    `lstsq` and `@` start BLAS threads, which make a fit thirty times slower on busy cores.
    """
    gram = np.einsum("ij,ik->jk", terms, terms)
    gram += np.eye(len(gram)) * (1e-12 * np.trace(gram) + 1e-12)
    return np.linalg.solve(gram, np.einsum("ij,i", terms, target)).astype(np.float64)


@lru_cache(maxsize=4)
def _fourier_terms(hours: int, weekly: bool) -> Floats:
    cycles_per_hour = [k / 24 for k in range(1, _DAILY_HARMONICS + 1)]
    if weekly:
        cycles_per_hour += [k / 168 for k in range(1, _WEEKLY_HARMONICS + 1)]
    angles = 2 * np.pi * np.outer(np.arange(hours), cycles_per_hour)
    return np.column_stack([np.ones(hours), np.sin(angles), np.cos(angles)])


@dataclass(frozen=True)
class Backtest:
    """Day-ahead forecasts beside the prices that followed. NaN marks a day without a forecast."""

    seconds: Floats
    actual: Floats
    forecasts: dict[Method, Floats]

    def mae_eur_per_mwh(self, method: Method) -> float:
        """Mean absolute error."""
        return float(np.nanmean(np.abs(self.forecasts[method] - self.actual)))

    @property
    def days(self) -> int:
        """The number of days that were forecast."""
        known = ~np.isnan(self.forecasts["naive"] + self.actual)
        return len(np.unique(self.seconds[known] // 86400))


def backtest(series: Series, year: int, progress: Progress = no_progress) -> Backtest:
    """Forecast each UTC day of `year` at its midnight, by every method."""
    seconds, per_day = series.seconds, 1440 // series.step_minutes
    years = seconds.astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64) + 1970
    inside = np.flatnonzero(years == year)
    midnights = inside[seconds[inside] % 86400 < 60 * series.step_minutes]
    forecasts = {method: np.full(len(seconds) + per_day, np.nan) for method in METHODS}
    for done, first in enumerate(midnights):
        if done % 10 == 0:
            progress(done / len(midnights), f"Forecasting day {done + 1} of {len(midnights)}")
        history = series.values[max(first - TRAINING_DAYS * per_day, 0) : first]
        history = history[np.flatnonzero(np.isnan(history)).max(initial=-1) + 1 :]
        if len(history) >= per_day:
            for method, values in forecasts.items():
                values[first : first + per_day] = forecast(
                    history, per_day, series.step_minutes, method
                )
    result = Backtest(
        seconds[inside].astype(np.float64),
        series.values[inside],
        {method: values[inside] for method, values in forecasts.items()},
    )
    if not result.days:
        raise InputError(f"{year} has no day of prices that follows another. Pick another year.")
    return result
