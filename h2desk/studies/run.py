"""One run: a project and a scenario in, a result out."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from h2desk.common import Progress, no_progress
from h2desk.contracts.certification import Certificate
from h2desk.dispatch.audit import audit
from h2desk.dispatch.checks import advice, check
from h2desk.dispatch.problem import Problem
from h2desk.dispatch.schedule import Flows, Schedule
from h2desk.economics.appraisal import Appraisal, appraise
from h2desk.economics.costs import check_finance
from h2desk.economics.settlement import Settlement, certificate_of, settle
from h2desk.errors import ImpossibleError
from h2desk.project.model import BASE, Project
from h2desk.project.paths import in_scenario, inputs, series_inputs
from h2desk.project.support import INVESTMENT_SCHEMES
from h2desk.series.case import resolve
from h2desk.studies.figures import figures

if TYPE_CHECKING:
    from pandas import DataFrame

_FINANCIAL = ("finance.", "capex.", "opex.")


@dataclass(frozen=True, eq=False)
class Result:
    flows: Flows
    certificate: Certificate
    settlement: Settlement
    """Of the dispatched years, without inflation."""
    appraisal: Appraisal

    @property
    def problem(self) -> Problem:
        return self.flows.problem

    @property
    def schedule(self) -> Schedule:
        return self.flows.schedule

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
        """The headline figures by key. Those that are not defined are None."""
        return figures(self)

    def to_frame(self) -> "DataFrame":
        """The dispatch for scripts: one row per step, with the columns of the CSV export."""
        from pandas import DataFrame

        from h2desk.studies.summaries import dispatch_table

        return DataFrame({column.heading: column.values for column in dispatch_table(self).columns})


def prepare(project: Project, scenario: str = BASE) -> Problem:
    """Resolve the series and contracts, and refuse what cannot be solved."""
    problem = Problem.of(resolve(project, scenario))
    check(problem)
    check_finance(problem.project)
    return problem


def solve(project: Project, scenario: str = BASE, progress: Progress = no_progress) -> Schedule:
    """The slow part of a run. `evaluate` turns the schedule into a result."""
    return _dispatch(prepare(project, scenario), progress)


def evaluate(project: Project, schedule: Schedule, scenario: str = BASE) -> Result:
    """Audit, settle and appraise a schedule that was solved for the same `dispatch_key`."""
    return _result(prepare(project, scenario), schedule)


def run(project: Project, scenario: str = BASE, progress: Progress = no_progress) -> Result:
    problem = prepare(project, scenario)
    return _result(problem, _dispatch(problem, progress))


def _dispatch(problem: Problem, progress: Progress) -> Schedule:
    from h2desk.dispatch.strategies import dispatch  # loads the solver, which is slow

    if not problem.uses_forecast:
        return dispatch(problem, progress)
    schedule = dispatch(problem, lambda share, text: progress(share / 2, text))
    try:
        informed = dispatch(
            problem,
            lambda share, _: progress(0.5 + share / 2, "Comparing with known prices"),
            informed=True,
        )
    except ImpossibleError:
        return schedule
    flows = Flows(problem, informed)
    profit = settle(flows, problem.prices, certificate_of(flows)).operating_profit_eur
    return replace(schedule, informed_profit_eur=profit)


def _result(problem: Problem, schedule: Schedule) -> Result:
    audit(problem, schedule)
    flows = Flows(problem, schedule)
    certificate = certificate_of(flows)
    settlement = settle(flows, problem.prices, certificate)
    return Result(flows, certificate, settlement, appraise(flows, certificate))


def dispatch_key(project: Project, scenario: str = BASE) -> str:
    """A fingerprint of all that can change the schedule. Equal keys may share one."""
    seen = in_scenario(project, scenario)
    parts: list[Any] = [_dispatch_inputs(seen)]
    if any(ppa.pricing == "fair" for ppa in seen.ppas):
        parts += [_dispatch_inputs(in_scenario(project, id)) for id in project.scenario_titles]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _dispatch_inputs(project: Project) -> list[Any]:
    investment = [f"supports.{s.id}." for s in project.supports if s.scheme in INVESTMENT_SCHEMES]
    ignored = (*_FINANCIAL, *investment)
    parts: list[Any] = [
        (field.path, field.value)
        for field in inputs(project)
        if field.spec.declared.affects_dispatch
        and not field.path.startswith(ignored)
        and field.applies
        and field.value != field.spec.default  # so that a later release's new inputs change no key
    ]
    parts += [
        path
        for path, _, _ in project.groups()
        if "." in path and not f"{path}.".startswith(ignored)
    ]
    used = (project.series.get(field.value) for field in series_inputs(project))
    parts += [series and series.digest for series in used]
    if project.ageing.model != "none" and project.ageing.replacement == "count":
        parts.append(project.lifetime_years)
    return parts
