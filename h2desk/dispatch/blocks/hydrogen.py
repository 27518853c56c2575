"""The hydrogen balance, which joins the electrolyser, the store and the offtakes."""

from typing import Any

import numpy as np
from pyomo.core import Constraint, Expression

from h2desk.dispatch.blocks.offtake import add_offtake
from h2desk.dispatch.blocks.states import states_matter
from h2desk.dispatch.blocks.storage import add_rates
from h2desk.dispatch.frame import Frame


def add_hydrogen(frame: Frame, electrolyser: Any, storage: Any) -> None:
    """hydrogen = Σ delivered + inflow.

    Where an offtake is flexible, it takes the remainder. That saves a row and a variable in each
    step, and makes a yearly volume many times quicker to solve.
    """
    b, steps, demands = frame.block("hydrogen"), frame.steps, frame.problem.demands
    last = None if frame.explicit else next((d for d in demands if not d.stepwise), None)
    offtakes = [add_offtake(frame, demand) for demand in demands if demand is not last]
    b.surplus = Expression(
        steps,
        rule=lambda _, t: electrolyser.kg_per_hour[t] - sum(o.kg_per_hour[t] for o in offtakes),
    )
    b.remainder = Expression(steps, rule=lambda _, t: b.surplus[t] - storage.inflow[t])
    if last is None:
        b.balance = Constraint(steps, rule=lambda _, t: b.remainder[t] * frame.hours == 0)
    else:
        add_offtake(frame, last, b.remainder)
    add_rates(frame, storage, b.surplus if last is None else storage.inflow)
    pinned = all(d.firm for d in demands) and not states_matter(frame.problem.plant)
    if all(d.stepwise for d in demands) and not (pinned or frame.explicit or frame.sizes):
        _add_cuts(frame, b, electrolyser)


def _add_cuts(frame: Frame, b: Any, electrolyser: Any) -> None:
    """With a set volume in every step: made ≤ (due + most in) on, and while off only the store
    delivers. Both are implied, but they keep the relaxation from being on for part of a step.
    """
    problem, steps, on = frame.problem, frame.steps, electrolyser.on
    storage, full_load = problem.project.storage, problem.plant.full_load_kg_per_hour
    due_kg_per_hour = sum(demand.rate_kg_per_hour for demand in problem.demands)
    most_in, most_out = storage.most_kg_per_hour(frame.hours)
    if np.all(due_kg_per_hour + most_in >= full_load) and np.all(due_kg_per_hour <= most_out):
        return
    room = frame.per_step(np.minimum(due_kg_per_hour + most_in, full_load))
    drawn = frame.per_step(np.minimum(due_kg_per_hour, most_out))
    beyond = frame.per_step(np.maximum(due_kg_per_hour - most_out, 0))
    b.room = Constraint(steps, rule=lambda _, t: electrolyser.kg_per_hour[t] <= room[t] * on[t])
    b.from_store = Constraint(
        steps,
        rule=lambda _, t: (
            electrolyser.kg_per_hour[t] - b.surplus[t] <= drawn[t] + beyond[t] * on[t]
        ),
    )
    frame.lazy -= {electrolyser.name + ".lowest", electrolyser.name + ".highest"}
