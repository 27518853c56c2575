"""Native Excel charts over cells of a workbook. `Sheet.charts` places them."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any, Literal

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from h2desk.reports.sheets import clean

Kind = Literal["columns", "stacked", "bars", "tornado", "lines", "scatter"]
"""Bars and tornadoes lie flat. A scatter chart joins its points, along a numeric x axis."""

_COLOURS = ("0072B2", "E69F00", "009E73", "D55E00", "56B4E9", "CC79A7", "332288", "999933")
"""Okabe and Ito (2008), then Tol: safe for colour-blind readers."""


def chart(
    kind: Kind,
    title: str,
    x: Reference,
    series: Mapping[str, Reference],
    x_title: str = "",
    y_title: str = "",
    y_format: str = "#,##0",
) -> Any:
    """`x` holds the categories, or for a scatter chart the numbers."""
    drawn = _empty(kind)
    for (name, values), colour in zip(series.items(), cycle(_COLOURS)):
        line = Series(values, x if kind == "scatter" else None, title=clean(name) or " ")
        if kind in ("lines", "scatter"):
            line.graphicalProperties.line = LineProperties(solidFill=colour, w=22_000)
            line.smooth = False
            if len(values) <= 60:
                line.marker.symbol, line.marker.size = "circle", 5
                line.marker.graphicalProperties = GraphicalProperties(solidFill=colour)
        else:
            line.graphicalProperties.solidFill = colour
            line.invertIfNegative = False
        drawn.series.append(line)
    if kind != "scatter":
        drawn.set_categories(x)
    drawn.title, drawn.roundedCorners, drawn.varyColors = _title(title, 12), False, False
    for axis, text in ((drawn.x_axis, x_title), (drawn.y_axis, y_title)):
        axis.title, axis.delete, axis.tickLblPos = _title(text, 9), False, "low"
    if kind in ("bars", "tornado"):
        drawn.y_axis.tickLblPos = "nextTo"
    drawn.x_axis.majorGridlines = None
    drawn.y_axis.majorGridlines = ChartLines(
        GraphicalProperties(ln=LineProperties(solidFill="E3E7EB"))
    )
    drawn.y_axis.number_format = y_format
    if len(series) > 1:
        drawn.legend.position, drawn.legend.overlay = "b", False
    else:
        drawn.legend = None
    return drawn


def highlight(drawn: Any, places: Iterable[int]) -> None:
    """Give these points of the first series the second colour."""
    for place in places:
        fill = GraphicalProperties(solidFill=_COLOURS[1])
        if isinstance(drawn, LineChart):
            point = DataPoint(place, marker=Marker("diamond", 9, fill), spPr=fill)
        else:
            point = DataPoint(place, invertIfNegative=False, spPr=fill)
        drawn.series[0].dPt.append(point)


def _empty(kind: Kind) -> Any:
    if kind == "lines":
        return LineChart()
    if kind == "scatter":
        return ScatterChart(scatterStyle="lineMarker")
    flat = kind in ("bars", "tornado")
    bars = BarChart(barDir="bar" if flat else "col", gapWidth=50)
    if kind in ("stacked", "tornado"):
        bars.grouping, bars.overlap = "stacked" if kind == "stacked" else "clustered", 100
    if flat:
        bars.x_axis.scaling.orientation = "maxMin"  # the first row at the top
        bars.y_axis.crosses = "max"
    return bars


def _title(text: str, points: int) -> Title | None:
    if not text:
        return None
    title: Any = title_maker(" ".join(clean(text).split()))
    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=100 * points, b=points > 10)
    return title
