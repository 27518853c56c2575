"""For what share of the time each quantity reaches each level."""

from h2desk.results.span import Span
from h2desk.results.tables import span_text
from h2desk.results.traces import duration_curve, traces

from ..document import Document
from ..kit.charts import Chart
from ..kit.colours import trace_colours
from ..kit.layout import column, row
from .tab import SpanTab
from .years import YearChooser

_MOST_CURVES = 8
_LEFT_OUT = ("threshold", "curtailed")


class DurationTab(SpanTab):
    def __init__(self, document: Document, years: YearChooser) -> None:
        super().__init__(document, years)
        share = "Share of the time at or above (%)"
        self.charts = {
            "price": Chart("Price", share, "EUR/MWh"),
            "power": Chart("Power", share, "MW"),
            "hydrogen": Chart("Hydrogen", share, "kg/h"),
            "storage": Chart("Storage", share, "kg", "This plant has no storage."),
        }
        price, power, hydrogen, storage = self.charts.values()
        self.setLayout(column(row(price, power), row(hydrogen, storage)))

    def draw(self, span: Span) -> None:
        found, colours = traces(span).values(), trace_colours(span.problem.project)
        for name, chart in self.charts.items():
            chart.clear()
            chart.set_titles(f"{name.capitalize()}, {span_text(span)}")
            chart.set_range(x=(0, 100))
            drawn = [t for t in found if t.panel == name and t.key not in _LEFT_OUT]
            for order, trace in enumerate(drawn[:_MOST_CURVES]):
                shares, values = duration_curve(trace.values)
                colour = colours.get(trace.key, trace.colour)
                chart.line(100 * shares, values, trace.title, colour, dashed=order > 0)
