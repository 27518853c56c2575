"""The hydrogen balance, which joins the electrolyser, the store and the offtakes."""

from typing import Any

from pyomo.core import Constraint, Expression

from h2desk.dispatch.blocks.offtake import add_offtake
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
