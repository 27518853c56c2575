"""A run as the project file keeps it: its schedules, and the inputs that they were for."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from h2desk.components.schedule import Schedule
from h2desk.errors import H2deskError
from h2desk.project.model import Project
from h2desk.results import earlier, packing
from h2desk.results.claims import UNKNOWN_METHOD, strategy_prices
from h2desk.results.keys import dispatch_key, has_later_years, life_key, release_1_key
from h2desk.results.life import Life
from h2desk.results.release_1 import OutdatedError, checked_schedule, is_from_release_1
from h2desk.results.result import Result
from h2desk.results.run import evaluate, prepare

_MISMATCH = "The saved results do not match the inputs. Run the project again."
_EDITED = (
    "The saved results were changed outside h2desk. The schedule passes the audit and its figures "
    "are worked out anew, but what cannot be checked is left out, such as the method, the proven "
    "gap and the cost of imperfect foresight. Run the project again for the full results."
)


def lacks_later_years(result: Result) -> bool:
    """Whether it is an estimate only because a run has not dispatched them."""
    is_wanted = has_later_years(result.problem.project) and not result.schedule.from_release_1
    return result.is_estimate and is_wanted


def stored_run(result: Result, project: Project, attachments: dict[str, bytes]) -> dict[str, Any]:
    """To be saved with `project`, whose inputs may have moved on."""
    run = {"scenario": result.scenario, "inputs": dispatch_key(result.project, result.scenario)}
    if result.project != project:
        run["earlier"] = earlier.differences(result.project, project, attachments)
    if lacks_later_years(result):
        run["why_estimated"] = result.why_estimated
    return packing.sealed(run | packing.packed(result.life, attachments))


def restored_run(
    run: Any, project: Project, attachments: Mapping[str, bytes]
) -> tuple[Result | None, list[str]]:
    """The result, which may be of earlier inputs, and notes on what could not be restored."""
    try:
        if is_from_release_1(run):
            return _of_release_1(run, project, attachments)
        if packing.is_intact(run, attachments):
            return _as_saved(run, project, attachments), []
        return _salvaged(run, project, attachments), [_EDITED]
    except OutdatedError as error:
        return None, [str(error)]
    except Exception:  # whatever an edit has broken, the project itself must open
        return None, [_MISMATCH]


def _require_key(run: Mapping[str, Any], key: str) -> None:
    if run["inputs"] != key:
        raise ValueError("the inputs were changed outside h2desk")


def _of_release_1(
    run: Mapping[str, Any], project: Project, attachments: Mapping[str, bytes]
) -> tuple[Result, list[str]]:
    scenario = run["scenario"]
    _require_key(run, release_1_key(project, scenario))
    try:
        problem = prepare(project, scenario)
    except H2deskError as error:
        raise OutdatedError(
            f"The run that release 1 saved is left out, since this release refuses its inputs. "
            f"{error}"
        ) from None
    schedule, notes = checked_schedule(problem, run["schedule"], attachments)
    return evaluate(project, Life(schedule), scenario), notes


def _as_saved(run: Mapping[str, Any], project: Project, attachments: Mapping[str, bytes]) -> Result:
    scenario, life = run["scenario"], packing.unpacked(run, attachments)
    then = earlier.rebuilt(project, run["earlier"], attachments) if "earlier" in run else project
    _require_key(run, dispatch_key(then, scenario))
    result = None
    if then is not project:
        with suppress(H2deskError):  # if only the finance has moved on, the run still holds
            if life_key(project, scenario) == life_key(then, scenario):
                result = evaluate(project, life, scenario)
    result = result or evaluate(then, life, scenario)
    if lacks_later_years(result) and "why_estimated" in run:
        return replace(result, why_estimated=run["why_estimated"])
    return result


def _salvaged(run: Mapping[str, Any], project: Project, attachments: Mapping[str, bytes]) -> Result:
    """What the audit can vouch for by itself: the decisions, for the inputs as they stand."""
    scenario = run["scenario"]
    _require_key(run, dispatch_key(project, scenario))

    def bare(stored: Mapping[str, Any]) -> Schedule:
        return Schedule(packing.decisions(stored["arrays"], attachments), UNKNOWN_METHOD)

    prices: dict[str, Any] = strategy_prices(prepare(project, scenario))
    first = replace(bare(run["timeline"]), notes=(_EDITED,), **prices)
    with suppress(Exception):  # without sound later years it is an estimate, and says so
        if run["life"] == life_key(project, scenario):
            life = Life(first, tuple(map(bare, run["later"])), run["life"])
            if (result := evaluate(project, life, scenario)).openings:
                return result
    return evaluate(project, Life(first), scenario)
