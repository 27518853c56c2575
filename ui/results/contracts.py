"""What each contract delivered and paid."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from h2desk.results.result import Result
from h2desk.results.tables import offtake_table, ppa_table, settlement_table

from ..document import Document
from ..kit.charts import Chart
from ..kit.layout import column, row, scrolling
from ..kit.tables import TitledTable
from ..kit.text import label
from .tab import ResultTab, span_text


class ContractsTab(ResultTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.span, self.by_year = label(role="muted"), QCheckBox("Show each year")
        self.by_year.toggled.connect(self.redraw)
        self.offtakes, self.ppas, self.settlement = TitledTable(), TitledTable(), TitledTable()
        self.chart = Chart(
            "Income and cost, thousand EUR", "thousand EUR", hint="No money changes hands."
        )
        body = scrolling(self.offtakes, self.ppas, self.settlement, self.chart, None)
        self.setLayout(column(row(self.span, self.by_year, None), (body, 1)))

    def draw(self, result: Result) -> None:
        several = len(result.problem.calendar.years) > 1
        self.span.setText(f"Settled over {span_text(result)}.")
        self.by_year.setVisible(several)
        for view, make in (
            (self.offtakes, offtake_table),
            (self.ppas, ppa_table),
            (self.settlement, settlement_table),
        ):
            table = make(result, several and self.by_year.isChecked())
            view.set_table(table)
            view.setVisible(len(table) > 0)
        totals = settlement_table(result)
        names, eur = (totals.column(title).cells()[:-1] for title in ("Item", "Amount"))
        thousands = np.array(eur) / 1000
        series = {
            "Income": np.where(thousands >= 0, thousands, np.nan),
            "Cost": np.where(thousands < 0, thousands, np.nan),
        }
        self.chart.clear()
        self.chart.bars(
            names, series, ["income", "cost"], stacked=True, horizontal=True, decimals=0
        )
        self.chart.setFixedHeight(100 + (self.fontMetrics().height() + 10) * len(names))
