"""For what share of the time each quantity reaches each level."""

import numpy as np

from h2desk.studies.run import Result
from h2desk.studies.traces import duration_curve, traces

from ..document import Document
from ..kit.charts import Chart
from ..kit.colours import trace_colours
from ..kit.layout import column, row
from .tab import ResultTab

_MOST_CURVES = 8


class DurationTab(ResultTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        share = "Share of the time at or above (%)"
        self.charts = {
            "price": Chart("Price", share, "EUR/MWh"),
            "power": Chart("Power", share, "MW"),
            "hydrogen": Chart("Hydrogen", share, "kg/h"),
            "storage": Chart("Storage", share, "kg", "This plant has no storage."),
        }
        price, power, hydrogen, storage = self.charts.values()
        self.setLayout(column(row(price, power), row(hydrogen, storage)))

    def draw(self, result: Result) -> None:
        found, colours = traces(result), trace_colours(result.problem.project)
        sources = [source.path for source in result.problem.sources]
        keys = {
            "price": ["price", "forecast"],
            "power": ["load", *(["purchase", *sources] if sources else [])],
            "hydrogen": ["production", *(demand.path for demand in result.problem.demands)],
            "storage": ["level"],
        }
        for name, chart in self.charts.items():
            chart.clear()
            chart.set_range(x=(0, 100))
            for order, key in enumerate([key for key in keys[name] if key in found][:_MOST_CURVES]):
                shares, values = duration_curve(np.asarray(found[key].values))
                chart.line(100 * shares, values, found[key].title, colours[key], dashed=order > 0)
