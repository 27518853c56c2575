"""Matching of load with renewable supply, where a requirement or a payment depends on it."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, Var

from h2desk.common import LHV_MJ_PER_KG, Floats
from h2desk.components.frame import PlantFrame
from h2desk.components.problem import Problem
from h2desk.contracts.certification import cheap_steps, matching_intervals, zone_allowance_mwh
from h2desk.periods import Periods


def add_certification(frame: PlantFrame) -> None:
    """Adds `matched_mwh` and `unmatched_mwh` per interval, and `certified_kg` if it is needed.

    contracted ≤ renewable supply + load in cheap steps, in each interval
    Σ contracted ≤ renewable supply, and Σ zone ≤ the zone's allowance, in each year
    matched = contracted + zone ≤ load
    """
    problem, steps, power = frame.problem, frame.steps, frame["power"]
    rules, calendar = problem.project.certification, problem.calendar
    intervals, years = matching_intervals(rules, calendar), calendar.years
    each, yearly = frame.index(intervals), frame.index(years)
    most_mwh = problem.plant.most_mw * intervals.lengths * frame.hours
    most = frame.per_period(intervals, lambda w: most_mwh[w.span(intervals)])
    cheap = frame.per_step(_cheap(problem))

    b = frame.block("certification")
    b.load_mwh = Expression(steps, rule=lambda _, t: power.load_mw[t] * frame.hours)
    b.supply_mwh = Expression(steps, rule=lambda _, t: power.renewable_mw[t] * frame.hours)
    b.timely_mwh = Expression(steps, rule=lambda _, t: b.supply_mwh[t] + cheap[t] * b.load_mwh[t])
    b.contracted_mwh = Var(each, bounds=lambda _, p: (0, most[p]))
    b.timing = Constraint(
        each, rule=lambda _, p: b.contracted_mwh[p] <= frame.total(b.timely_mwh, intervals, p)
    )
    b.volume = Constraint(
        yearly,
        rule=lambda _, y: (
            frame.total(b.contracted_mwh, years, y) <= frame.total(b.supply_mwh, years, y)
        ),
    )
    if rules.high_renewable_zone:
        allowance_mwh = zone_allowance_mwh(rules, calendar, problem.full_load_mw)
        allowance = frame.per_period(years, lambda w: allowance_mwh[w.span(years)])
        size = frame.size("electrolyser")
        b.zone_mwh = Var(each, bounds=lambda _, p: (0, most[p]))
        b.zone = Constraint(
            yearly, rule=lambda _, y: frame.total(b.zone_mwh, years, y) <= allowance[y] * size
        )
    else:
        b.zone_mwh = Expression(each, initialize=0.0)
    b.matched_mwh = Expression(each, rule=lambda _, p: b.contracted_mwh[p] + b.zone_mwh[p])
    b.unmatched_mwh = Var(each, bounds=lambda _, p: (0, most[p]))
    b.split = Constraint(
        each,
        rule=lambda _, p: (
            b.matched_mwh[p] + b.unmatched_mwh[p] == frame.total(b.load_mwh, intervals, p)
        ),
    )
    if problem.needs_certified_kg:
        _add_certified(frame, b, frame["electrolyser"], intervals, most)


def _add_certified(
    frame: PlantFrame, b: Any, electrolyser: Any, intervals: Periods, most: Any
) -> None:
    """An interval is clean or not, and its hydrogen and unmatched power go whole to that side.

    certified = clean hydrogen - best yield x clean unmatched power
    grid factor x clean unmatched power ≤ limit x clean hydrogen

    The true share, hydrogen x matched / load, is not linear. This equals it where the whole plant
    has one consumption per kg, and is never above it.
    """
    plant, rules = frame.problem.plant, frame.problem.project.certification
    each, years = frame.index(intervals), frame.problem.calendar.years
    most_kg_per_mwh = plant.full_load_kg_per_hour / max(plant.most_mw, 1e-9)
    limit_kg_per_kg = rules.limit_g_per_mj * LHV_MJ_PER_KG / 1000

    def made(p: int) -> Any:
        return frame.total(electrolyser.kg, intervals, p)

    b.clean = Var(each, within=Binary)
    b.clean_kg = Var(each, bounds=lambda _, p: (0, most_kg_per_mwh * most[p]))
    b.clean_mwh = Var(each, bounds=lambda _, p: (0, most[p]))
    b.part_of_made = Constraint(each, rule=lambda _, p: b.clean_kg[p] <= made(p))
    b.if_clean = Constraint(
        each, rule=lambda _, p: b.clean_kg[p] <= most_kg_per_mwh * most[p] * b.clean[p]
    )
    b.all_unmatched = Constraint(
        each, rule=lambda _, p: b.unmatched_mwh[p] - b.clean_mwh[p] <= most[p] * (1 - b.clean[p])
    )
    b.intensity = Constraint(
        each,
        rule=lambda _, p: rules.grid_g_per_kwh * b.clean_mwh[p] <= limit_kg_per_kg * b.clean_kg[p],
    )
    b.certified_kg = Expression(
        each, rule=lambda _, p: b.clean_kg[p] - plant.best_kg_per_mwh * b.clean_mwh[p]
    )
    b.all_made = Constraint(
        each,
        rule=lambda _, p: made(p) - b.clean_kg[p] <= most_kg_per_mwh * most[p] * (1 - b.clean[p]),
    )
    matchable_mwh = _matchable_mwh(frame.problem, intervals)
    matchable = frame.per_period(intervals, lambda w: matchable_mwh[w.span(intervals)])
    b.within_supply = Constraint(
        each,
        rule=lambda _, p: b.certified_kg[p] <= plant.best_kg_per_mwh * matchable[p] * b.clean[p],
    )
    b.within_matched = Constraint(
        each, rule=lambda _, p: b.certified_kg[p] <= plant.best_kg_per_mwh * b.matched_mwh[p]
    )
    if rules.required_percent:
        b.required = Constraint(
            frame.index(years),
            rule=lambda _, y: (
                frame.total(b.certified_kg, years, y)
                >= rules.required_percent / 100 * frame.total(electrolyser.kg, years, y)
            ),
        )
        frame.mark_paced(b.required)


def _cheap(problem: Problem) -> Floats:
    """1 in the steps that meet the timing rule by price. A forecast cannot promise that."""
    return (cheap_steps(problem.case) & (not problem.uses_forecast)).astype(float)


def _matchable_mwh(problem: Problem, intervals: Periods) -> Floats:
    """The most that each interval could match. Tied to `clean`, it keeps the relaxation tight."""
    most_mw = problem.plant.most_mw
    mw = most_mw * (_cheap(problem) + problem.project.certification.high_renewable_zone)
    for source in problem.sources:
        mw += source.renewable * (source.available_mw + source.consumption_share * most_mw)
    return np.minimum(intervals.sum(mw), most_mw * intervals.lengths) * problem.calendar.step_hours
