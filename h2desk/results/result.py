"""The result of one run."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from h2desk.dispatch.checks import advice
from h2desk.economics.appraisal import Appraisal
from h2desk.project.model import Project
from h2desk.results.metrics import span_metrics
from h2desk.results.span import Span
from h2desk.results.tables import dispatch_table

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Result(Span):
    """As a `Span` it is the years of the timeline."""

    appraisal: Appraisal

    @property
    def project(self) -> Project:
        """As it was given. `problem.project` has the scenario applied."""
        return self.problem.case.original

    @property
    def scenario(self) -> str:
        return self.problem.case.scenario

    @property
    def notes(self) -> list[str]:
        """What the analyst should know before relying on the figures."""
        return [
            *self.problem.notes,
            *advice(self.problem),
            *self.schedule.notes,
            *self.appraisal.notes,
        ]

    def figures(self) -> dict[str, Any]:
        """The metrics by key. Those that are not defined are None."""
        return {**self.appraisal.values(), **span_metrics(self)}

    def to_frame(self) -> "DataFrame":
        """The dispatch for scripts: one row per step, with the columns of the CSV export."""
        from pandas import DataFrame

        return DataFrame({column.heading: column.values for column in dispatch_table(self).columns})
