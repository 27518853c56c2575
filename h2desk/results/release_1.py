"""Reads a run that release 1 saved. It has no checksum, so each claim is checked or left out."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.schedule import Schedule
from h2desk.dispatch.audit import audit
from h2desk.dispatch.planning import bounded, stake_eur
from h2desk.errors import SolveError
from h2desk.results.claims import UNKNOWN_METHOD, strategy_prices
from h2desk.results.packing import array, decisions
from h2desk.results.span import Span
from h2desk.series.align import complete_years, holds

_ARRAYS = {
    "state": "electrolyser.state",
    "stack_mw": "electrolyser.stack_mw",
    "idle_mw": "electrolyser.idle_mw",
    "production_kg_per_hour": "electrolyser.kg_per_hour",
    "degradation": "electrolyser.degradation",
    "compressor_mw": "compressor.mw",
    "level_kg": "storage.level_kg",
    "claimed_mwh": "certification.matched_mwh",
}
_CLAIMS = {
    "gap_percent": "the proven gap",
    "informed_profit_eur": "the cost of imperfect foresight",
    "forecast_eur_per_mwh": "the forecast",
    "threshold_eur_per_mwh": "the threshold prices",
}
_METHODS = {
    "threshold": r"Threshold bidding",
    "rolling": r"Rolling horizon, \d+ h at a time with \d+ h look-ahead \((fast|exact)\)",
    "perfect_foresight": (
        r"Perfect foresight(, planned anew each month as the stack ages| \(exact: one "
        r"mixed-integer program\)| \(fast: relaxed and repaired(, in yearly windows)?\))"
    ),
}
_FORECASTS = r"(, on (naive|ARIMA) forecasts)?"
_WARNINGS = re.compile(
    r"The search reached its time limit and kept the best schedule found\."
    r"|In \d+ of \d+ windows the contracts could no longer be kept, so earlier hours were planned "
    r"again with hindsight\. A real operator would need a longer look-ahead or a reserve\."
    r"|The price series has no earlier day to forecast from, so the prices of the first day are "
    r"taken as known\."
    r"|The price series has no earlier prices, so the first year's own stand in for the year "
    r"before when the threshold is set\."
    r"|The first thresholds rest on only \d+ earlier days\."
    r"|A better schedule may exist, by at most [\d,]+ EUR \([\d.]+%\)\. The exact method under "
    r"Dispatch settings, given time, narrows this\."
)
"""All that release 1 could note on a schedule."""
_OF_THE_BOUND = "A better schedule"
_INFLATED = (
    "Where the timeline uses a year of prices again, they now rise with inflation. Release 1 "
    "planned this schedule without that, so its figures were different."
)
_TOLERANCE = 1e-6


class OutdatedError(SolveError):
    """The run fails today's audit. The message says why."""


def is_from_release_1(run: Mapping[str, Any]) -> bool:
    return "schedule" in run


def checked_schedule(
    problem: Problem, stored: Mapping[str, Any], attachments: Mapping[str, bytes]
) -> tuple[Schedule, list[str]]:
    """And what to tell on opening, which is also among the schedule's notes."""
    schedule = Schedule(decisions(_members(stored), attachments), from_release_1=True)
    pairing = _corrected_pairing(problem)
    try:
        flows = audit(problem, schedule)
    except SolveError:
        cause = pairing or "Either it was edited, or it breaks a rule that has been corrected."
        raise OutdatedError(
            f"The run that release 1 saved fails this release's audit. {cause} "
            "Run the project again."
        ) from None

    method = _METHODS[problem.project.dispatch.strategy] + _FORECASTS
    is_known = re.fullmatch(method, str(stored.get("method")))
    notes = stored["notes"] if isinstance(stored.get("notes"), list) else [None]
    known = [str(note) for note in notes if _WARNINGS.fullmatch(str(note))]
    schedule = replace(
        schedule,
        method=stored["method"] if is_known else UNKNOWN_METHOD,
        notes=tuple(dict.fromkeys(note for note in known if not note.startswith(_OF_THE_BOUND))),
    )
    schedule = _with_bound(flows, schedule, stored)
    for name, values in strategy_prices(problem).items():
        with suppress(KeyError, TypeError, ValueError):
            if np.allclose(array(attachments[stored[name]]), values, atol=_TOLERANCE):
                schedule = replace(schedule, **{name: values})  # type: ignore[arg-type]

    lost = [
        title
        for name, title in _CLAIMS.items()
        if stored.get(name) is not None and getattr(schedule, name) is None
    ]
    lost += ["the name of the method"] * (not is_known) + ["a remark"] * (known != notes)
    told = [f"{pairing} The saved schedule was planned on the old years."] * bool(pairing)
    told += [_INFLATED] * _inflates_reused_years(problem)
    if lost:
        told.append(
            "This run was saved by release 1. What cannot be confirmed by this release's rules is "
            f"left out: {', '.join(lost)}. Run the project again for the full results."
        )
    return replace(schedule, notes=(*schedule.notes, *told)), told


def _members(stored: Mapping[str, Any]) -> dict[str, str]:
    """Format 1 had a field for each array."""
    members = {new: stored[old] for old, new in _ARRAYS.items()}
    for old, new in (("delivered_kg_per_hour", "kg_per_hour"), ("curtailed_mw", "curtailed_mw")):
        members |= {f"{path}.{new}": member for path, member in stored[old].items()}
    return {name: member for name, member in members.items() if member}


def _with_bound(flows: Flows, schedule: Schedule, stored: Mapping[str, Any]) -> Schedule:
    """Only if the saved objective is the settled profit, and the gap follows from the bound."""
    problem = flows.problem
    objective, bound, gap = (
        _number(stored.get(name)) for name in ("objective_eur", "bound_eur", "gap_percent")
    )
    profit = Span(flows).settlement.operating_profit_eur
    slack = _TOLERANCE * stake_eur(problem, replace(schedule, objective_eur=profit))
    if not (abs(objective - profit) <= slack and bound >= objective - slack):
        return schedule
    is_proven = not (math.isnan(gap) or problem.undercounts_certified_kg)
    claimed = bounded(problem, replace(schedule, objective_eur=objective), bound, is_proven)
    agrees = claimed.gap_percent is None or math.isclose(
        claimed.gap_percent, gap, rel_tol=_TOLERANCE, abs_tol=1e-9
    )
    return claimed if agrees else schedule


def _number(value: Any) -> float:
    """NaN, which agrees with nothing, for anything else."""
    return float(value) if type(value) in (int, float) and abs(value) < 1e30 else math.nan


def _inflates_reused_years(problem: Problem) -> bool:
    project = problem.project
    is_reused = problem.case.years_since_first_use(project.market.price_series).any()
    return bool(is_reused and project.finance.inflation_percent)


def _corrected_pairing(problem: Problem) -> str:
    """Empty if every series is read in the years in which release 1 read it, each by itself."""
    case, calendar = problem.case, problem.calendar
    data_year = case.project.timeline.data_year
    for name, aligned in case.aligned.items():
        series, stand_ins = case.project.series[name], 0
        whole = complete_years(series, calendar.timezone)
        for number, (year, now) in enumerate(aligned.source_years.items()):
            then = year if data_year is None else data_year + number
            if whole and then not in whole and not holds(series, calendar, number, then):
                then, stand_ins = whole[stand_ins % len(whole)], stand_ins + 1
            if then != now:
                return (
                    f"Prices and weather are now taken from the same years: for {year}, release 1 "
                    f"read {then} of the series '{name}', and this release reads {now}."
                )
    return ""
