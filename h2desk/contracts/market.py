"""The market as contracts see it over a run of steps, in the year in which they are settled."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.contracts.reforming import reforming_eur_per_kg
from h2desk.periods import Periods
from h2desk.project.agreements import Colour
from h2desk.series.case import Case


@dataclass(frozen=True, eq=False)
class MarketView:
    case: Case
    steps: slice = field(default_factory=lambda: slice(None))
    years_later: int = 0
    """The dispatched steps are repeated this many years later in the lifetime."""
    inflation: float = 0.0
    """Per year, as a fraction."""
    forecast_eur_per_mwh: Floats | None = None
    """Spot prices to use in place of the real ones."""

    @cached_property
    def project_year(self) -> Ints:
        """Of each step; 0 is the first year of operation."""
        return self.case.calendar.years.of_step[self.steps] + self.years_later

    @cached_property
    def cost_index(self) -> Floats:
        """Turns first-year money into that of each step."""
        return (1 + self.inflation) ** self.project_year.astype(float)

    def price(self, series: str | None, flat: float = 0.0) -> Floats:
        """A market price. It stands as given in dispatched years, and inflates in repeats."""
        return self._repeated(self.case.series_or(series, flat))

    @property
    def growth(self) -> float:
        """Of market prices, from the dispatched years to this repeat."""
        return (1 + self.inflation) ** self.years_later

    def _repeated(self, prices: Floats) -> Floats:
        return prices[self.steps] * self.growth

    @cached_property
    def spot_eur_per_mwh(self) -> Floats:
        if self.forecast_eur_per_mwh is not None:
            return self.forecast_eur_per_mwh
        return self._repeated(self.case.spot_eur_per_mwh)

    @cached_property
    def co2_eur_per_t(self) -> Floats:
        market = self.case.project.market
        return self.price(market.co2_series, market.co2_eur_per_t)

    def reforming_eur_per_kg(self, colour: Colour) -> Floats:
        market = self.case.project.market
        gas = self.price(market.gas_series, market.gas_eur_per_mwh)
        return reforming_eur_per_kg(colour, gas, self.co2_eur_per_t)

    def tariff_eur_per_mwh(self, series: str | None, flat: float) -> Floats:
        """A series is a market price; a flat tariff is in first-year money."""
        return self.price(series) if series else flat * self.cost_index

    def flat(self, value: float) -> Floats:
        return np.full(len(self.project_year), value, dtype=np.float64)

    def whole_years(self) -> tuple["MarketView", slice]:
        """The view of the years that these steps fall in, and where the steps lie within it."""
        years = self.case.calendar.years
        start, stop, _ = self.steps.indices(len(self.case.calendar))
        first, end = years.edges[[years.of_step[start], years.of_step[stop - 1] + 1]]
        whole = replace(self, steps=slice(first, end), forecast_eur_per_mwh=None)
        return whole, slice(start - first, stop - first)

    def yearly_mean(self, values: Floats) -> Floats:
        """For each step, the mean over the steps of its year that are in view."""
        years = Periods.where_changes(self.project_year)
        return years.mean(values)[years.of_step]


def lifetime_markets(case: Case) -> Iterator[MarketView]:
    """The dispatched years and then each repeat of them, with inflation, to the lifetime's end."""
    inflation = case.project.finance.inflation_percent / 100
    for later in range(0, case.project.lifetime_years, len(case.calendar.years)):
        yield MarketView(case, years_later=later, inflation=inflation)
