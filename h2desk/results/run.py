"""One run: a project and a scenario in, a result out."""

from dataclasses import replace

from h2desk.common import Progress, no_progress
from h2desk.components.problem import Problem
from h2desk.components.registry import flows_of
from h2desk.components.schedule import Schedule
from h2desk.dispatch.audit import audit
from h2desk.dispatch.checks import check
from h2desk.economics.appraisal import appraise
from h2desk.economics.costs import check_finance
from h2desk.errors import ImpossibleError
from h2desk.project.model import BASE, Project
from h2desk.results.result import Result
from h2desk.results.span import Span
from h2desk.series.case import resolve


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
    profit = Span(flows_of(problem, informed)).settlement.operating_profit_eur
    return replace(schedule, informed_profit_eur=profit)


def _result(problem: Problem, schedule: Schedule) -> Result:
    flows = audit(problem, schedule)
    return Result(flows, appraise(flows))
