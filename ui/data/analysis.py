"""The tab Analyse: market statistics of the series that are ticked."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout

from h2desk.project.series import KINDS, Series
from h2desk.results.traces import duration_curve
from h2desk.series import analysis
from h2desk.table import Table

from ..document import Document
from ..forms import Choice
from ..kit.charts import Chart
from ..kit.tables import DataTable
from ..kit.text import escaped, label
from ..page import Page

_MOST_TICKED_AT_FIRST = 4


class AnalysisTab(Page):
    follows = ("project_changed",)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._views: dict[str, Callable[[], Table | None]] = {
            "Yearly means": self._means,
            "Box plots": self._boxes,
            "Negative hours": self._negative_hours,
            "Spread": self._spread,
            "Duration curves": self._duration,
            "Daily shape": self._daily_shape,
            "Autocorrelation": self._autocorrelation,
            "Correlation": self._correlation,
            "Capture prices": self._capture,
        }
        self._ticks: dict[str, bool] = {}
        self._series: dict[str, Series] = {}
        self._zone = self._unit = ""
        self.views, self.names, self.year = QListWidget(), QListWidget(), Choice()
        self.views.addItems(list(self._views))
        self.views.setCurrentRow(0)
        for each in (self.views, self.names):
            each.setSpacing(1)
            each.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.views.setFixedHeight(len(self._views) * (self.views.sizeHintForRow(0) + 2) + 10)
        self.chart, self.table, self.note = Chart(), DataTable(), label("", "muted", wrap=True)
        left = QVBoxLayout()
        for title, widget in (("Show", self.views), ("Series", self.names), ("Year", self.year)):
            widget.setAccessibleName(title)
            widget.setFixedWidth(27 * self.fontMetrics().averageCharWidth())
            left.addWidget(label(title, "heading"))
            left.addWidget(widget)
        right = QVBoxLayout()
        right.addWidget(self.chart, 5)
        right.addWidget(self.table, 3)
        right.addWidget(self.note)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 8, 0, 0)
        row.addLayout(left)
        row.addLayout(right, 1)
        self.views.currentRowChanged.connect(self._draw)
        self.year.activated.connect(self._draw)
        self.names.itemChanged.connect(self._ticked)

    def refresh(self) -> None:
        series = self.document.project.series
        prices = [name for name, each in series.items() if each.kind == "price"]
        prices = [name for name in prices if not series[name].synthetic] or prices
        self._ticks = {
            name: self._ticks.get(name, name in prices[:_MOST_TICKED_AT_FIRST]) for name in series
        }
        self.names.clear()
        for name, ticked in self._ticks.items():
            item = QListWidgetItem(name)
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            item.setToolTip(escaped(name))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 8))
            self.names.addItem(item)
        self._draw()

    def _ticked(self, item: QListWidgetItem) -> None:
        self._ticks[item.text()] = item.checkState() == Qt.CheckState.Checked
        self._draw()

    def _draw(self) -> None:
        project, view = self.document.project, list(self._views)[self.views.currentRow()]
        self._zone = zone = project.timeline.timezone
        ticked = {name: project.series[name] for name, on in self._ticks.items() if on}
        years = sorted({y for each in ticked.values() for y in analysis.year_steps(each, zone)})
        year = self.year.chosen if self.year.chosen in years else None
        self.year.offer({None: "All years", **{y: str(y) for y in years}}, year)
        self._series = self._in_year(ticked)
        self._unit = " or ".join(dict.fromkeys(each.unit for each in self._series.values()))
        self.chart.clear(
            "Tick a series on the left." if project.series else "Import a series first."
        )
        self.chart.set_titles(view, "", self._unit)
        table = self._views[view]() if self._series else None
        self.table.set_table(table)
        self.table.setVisible(bool(table))
        synthetic = [name for name, each in self._series.items() if each.synthetic]
        notes = [table.note if table else "", f"Days and years follow {zone}."]
        notes += [f"Synthetic, not market data: {', '.join(synthetic)}."] * bool(synthetic)
        self.note.setText(" ".join(filter(None, notes)))

    def _in_year(self, series: dict[str, Series]) -> dict[str, Series]:
        parts = {
            n: analysis.within(each, self._zone, self.year.chosen) for n, each in series.items()
        }
        return {name: part for name, part in parts.items() if part}

    def _by_year(self, table: Table, column: str, names: list[str], decimals: int = 1) -> Table:
        """One column of a yearly table as bars, with a colour for each name."""
        years, values = table.column("Year").cells(), table.column(column).cells()
        found, shown = (
            dict(zip(zip(names, years, strict=True), values, strict=True)),
            sorted(set(years)),
        )
        bars = {
            name: [found.get((name, year), np.nan) for year in shown]
            for name in dict.fromkeys(names)
        }
        self.chart.bars(shown, bars, decimals=decimals if len(bars) * len(shown) <= 20 else None)
        return table

    def _yearly(self, column: str, decimals: int) -> Table:
        table = analysis.yearly_statistics(self._series, self._zone)
        return self._by_year(table, column, table.column("Series").cells(), decimals)

    def _means(self) -> Table:
        return self._yearly("Mean", 1 if self._unit == KINDS["price"][1] else 2)

    def _negative_hours(self) -> Table:
        self.chart.set_titles(y_title="Hours below zero")
        return self._yearly("Negative hours", 0)

    def _samples(self) -> dict[str, Series]:
        """Each year of a single series, or else each series."""
        (name, first), *others = self._series.items()
        if others:
            return self._series
        years = analysis.year_steps(first, self._zone)
        parts = {f"{year}": analysis.within(first, self._zone, year) for year in years}
        self.chart.set_titles(f"{self.chart.legend.title} of {name}")
        return {year: part for year, part in parts.items() if part}

    def _boxes(self) -> Table:
        samples = self._samples()
        self.chart.boxes(
            list(samples), [each.values for each in samples.values()], whiskers=(1, 99)
        )
        table = analysis.yearly_statistics(self._series, self._zone)
        return replace(table, note="Boxes hold half of the values, and whiskers all but 2%.")

    def _spread(self) -> Table:
        table = analysis.spreads(self._series, self._zone)
        if len(self._series) > 1:
            self.chart.set_titles("Mean daily spread")
            return self._by_year(table, "Daily spread", table.column("Series").cells())
        bars = {p: table.column(f"{p} spread").cells() for p in ("Daily", "Weekly", "Monthly")}
        self.chart.bars(table.column("Year").cells(), bars)
        return table

    def _duration(self) -> None:
        self.chart.set_titles(x_title="Share of the time at or above the value (%)")
        for name, each in self._samples().items():
            shares, values = duration_curve(each.values)
            self.chart.line(100 * shares, values, name)

    def _daily_shape(self) -> None:
        self.chart.set_titles(x_title="Hour of the day")
        for name, each in self._samples().items():
            self.chart.line(range(24), analysis.daily_shape(each, self._zone), name, markers=True)

    def _autocorrelation(self) -> None:
        self.chart.set_titles(x_title="Lag (h)", y_title="Correlation with its own past")
        for name, each in self._series.items():
            self.chart.line(*analysis.autocorrelation(each), name)

    def _correlation(self) -> Table | None:
        if len(self._series) < 2:
            self.chart.clear("Tick two or more series on the left.")
            return None
        table, names = analysis.correlations(self._series), list(self._series)
        grid = np.array([row[1:] for row in table.rows()], dtype=np.float64)
        self.chart.set_titles(y_title="")
        self.chart.heat_map(grid, "Pearson's r", names, names, (-1, 1), diverging=True, decimals=2)
        return table

    def _capture(self) -> Table | None:
        """With no profile ticked, all of them count."""

        def of_kind(kind: str, series: dict[str, Series]) -> dict[str, Series]:
            return {name: each for name, each in series.items() if each.kind == kind}

        prices, every = of_kind("price", self._series), self.document.project.series
        profiles = of_kind("profile", self._series) or self._in_year(of_kind("profile", every))
        table = analysis.capture_prices(prices, profiles, self._zone)
        if not table:
            self.chart.clear(
                "This needs a ticked price and a wind or solar profile of the same year."
            )
            return None
        self.chart.set_titles(y_title="EUR/MWh")
        names = [f"{profile} at {price}" for price, profile, *_ in table.rows()]
        return self._by_year(table, "Capture price", names)
