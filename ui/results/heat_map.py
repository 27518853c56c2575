"""Any quantity by time of day and date."""

import numpy as np

from h2desk.results.span import Span
from h2desk.results.tables import span_text
from h2desk.results.traces import column_of, hour_by_day, traces

from ..document import Document
from ..forms.editors import Choice
from ..kit.charts import Chart
from ..kit.layout import column, row
from ..kit.text import amount, label
from .tab import SpanTab
from .years import YearChooser


class HeatMapTab(SpanTab):
    def __init__(self, document: Document, years: YearChooser) -> None:
        super().__init__(document, years)
        self._key = "load"
        self.choice, self.note = Choice(), label(role="muted", wrap=True)
        self.choice.setAccessibleName("Quantity")
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.choice.activated.connect(self._chosen)
        self.chart = Chart(y_title="Local time of day (h)")
        self.zoomable = [self.chart]
        self.setLayout(column(row(label("Quantity"), self.choice, (self.note, 1)), self.chart))

    def _chosen(self) -> None:
        self._key = self.choice.chosen
        self.redraw()

    def draw(self, span: Span) -> None:
        found = {key: column_of(trace) for key, trace in traces(span).items()}
        calendar = span.problem.calendar
        self._key = self._key if self._key in found else "load"
        self.choice.offer({key: trace.heading for key, trace in found.items()}, self._key)
        trace = found[self._key]
        grid = hour_by_day(np.asarray(trace.values), calendar)
        shown = grid * 100 if trace.unit == "%" else grid
        levels, note = None, "Drag to pan and scroll to zoom. Point at a cell for its value."
        if trace.unit.startswith("EUR"):
            low, high = np.nanpercentile(shown, (1, 99))
            if high > low:
                levels = low, high
                note += " The lowest and highest 1% take the end colours."
        self.note.setText(note)
        start = calendar.start_seconds
        end = start + 60 * calendar.step_minutes * len(calendar)
        self.chart.clear()
        self.chart.set_titles(f"{trace.title}, {span_text(span)}")
        self.chart.set_time_axis(calendar.timezone)
        self.chart.box.setLimits(xMin=start, xMax=end, minXRange=86_400)
        signed = self._key in ("purchase", "import") and np.nanmin(shown) < 0 < np.nanmax(shown)
        self.chart.heat_map(
            shown, trace.unit, (start, end), (0, 24), levels, diverging=bool(signed)
        )

        def describe(seconds: float, hour: float) -> str:
            slots, days = grid.shape
            if not (start <= seconds < end and 0 <= hour < 24):
                return ""
            slot, day = int(hour / 24 * slots), int((seconds - start) / (end - start) * days)
            date = calendar.local_time(calendar.days.starts[day])
            hours, minutes = divmod(slot * calendar.step_minutes, 60)
            value = amount(grid[slot, day], trace.unit, trace.decimals)
            return f"{date:%a %d %b %Y} {hours:02}:{minutes:02}\n{value}"

        self.chart.set_tooltip(describe)
