"""How the stack aged, from which causes, and when it is replaced."""

import numpy as np

from h2desk.plant.ageing import degradation_unit
from h2desk.results.result import Result
from h2desk.results.tables import ageing_table, replacement_table

from ..document import Document
from ..kit.charts import Chart
from ..kit.layout import column, row, scrolling
from ..kit.tables import TitledTable
from ..kit.text import Headline, Hint, Tiles
from .tab import ResultTab, headlines

_NO_MODEL = "The stack does not age in this project. Choose a model under Assets, Ageing."


class AgeingTab(ResultTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tiles, self.hint = Tiles(), Hint(_NO_MODEL)
        self.course = Chart("Degradation over time", hint=_NO_MODEL)
        self.causes = Chart("Degradation by cause", hint=_NO_MODEL)
        self.table = TitledTable("No ageing model is chosen.")
        self.replacements = TitledTable("The stack is not replaced within the lifetime.")
        self._body = scrolling(
            self.tiles,
            (row((self.course, 3), (self.causes, 2)), 1),
            row((self.table, 3), (self.replacements, 2)),
        )
        self.setLayout(column(self.hint, self._body))

    def draw(self, result: Result) -> None:
        ageing, calendar = result.problem.plant.ageing, result.problem.calendar
        causes, replacements = ageing_table(result), replacement_table(result.appraisal)
        self.hint.setVisible(not len(causes) and not len(replacements))
        self._body.setVisible(self.hint.isHidden())
        tiles = headlines(result, "degradation_mv", "output_loss", "cold_starts")
        count = sum(replacements.column("Replacements").values)
        self.tiles.set_figures([*tiles, Headline("Replacements in the lifetime", count, "", 0)])
        self.table.set_table(causes)
        self.replacements.set_table(replacements)
        self.course.clear()
        self.causes.clear()
        if not len(causes):
            return
        unit, wear, added = degradation_unit(ageing), result.flows.wear, causes.columns[3]
        step_seconds = 60 * calendar.step_minutes
        self.course.set_titles(y_title=added.heading)
        self.course.set_time_axis(calendar.timezone)
        self.course.steps(
            calendar.start_seconds, step_seconds, wear.degradation, "", "ageing", True
        )
        for order, step in enumerate(wear.replacement_steps[:100]):
            name = "" if order else "Stack replaced"
            self.course.reference(calendar.seconds[step] + step_seconds, name, vertical=True)
        amounts = np.array(added.values[:-1]) * (100 if unit == "%" else 1)
        self.causes.set_titles(x_title=added.heading)
        names = causes.column("Cause").cells()[:-1]
        self.causes.bars(names, {"": amounts}, ["ageing"], horizontal=True, decimals=added.decimals)
