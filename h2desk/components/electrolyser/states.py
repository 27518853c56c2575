"""On, standby and off, and the starts between them."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, Var

from h2desk.components.frame import PlantFrame
from h2desk.plant.plant import ON, STANDBY


def add_states(frame: PlantFrame, b: Any) -> None:
    """Adds `on`, `standby`, `off`, `cold`, `hot` and `running`, all shares of a step.

    on + standby + off = 1
    running[t] = on[t] - Σ_k lost_k cold[t-k] - lost_hot hot[t]
    """
    plant, steps, size = frame.problem.plant, frame.steps, frame.size("electrolyser")
    e, minutes = plant.electrolyser, frame.problem.calendar.step_minutes
    b.on = Var(steps, within=Binary)
    if e.has_standby:
        b.standby = Var(steps, within=Binary)
    else:
        b.standby = Expression(steps, initialize=0.0)
    b.off = Expression(steps, rule=lambda _, t: size - b.on[t] - b.standby[t])
    b.one_state = Constraint(steps, rule=lambda _, t: b.off[t] >= 0)
    if e.must_run:
        b.must_run = Constraint(steps, rule=lambda _, t: b.on[t] >= size)

    if least_state := frame.problem.handover.state:
        last = len(frame.timeline) - 1
        ends = frame.per_step(lambda w: np.arange(w.start, w.stop) == last)
        waits = float(least_state == STANDBY)
        b.handed_over = Constraint(
            steps, rule=lambda _, t: b.on[t] + waits * b.standby[t] >= ends[t]
        )

    before = frame.problem.stack_before

    def was_on(t: int) -> Any:
        return frame.before(b.on, t) + frame.first[t] * size * float(before.state == ON)

    def was_standby(t: int) -> Any:
        if not e.has_standby:
            return 0.0
        return frame.before(b.standby, t) + frame.first[t] * size * float(before.state == STANDBY)

    if plant.has_starts:
        _add_cold_starts(frame, b, lambda t: size - was_on(t) - was_standby(t))
    else:
        b.cold = Expression(steps, initialize=0.0)
    if e.hot_start_eur or e.hot_start_minutes:
        b.hot = Var(steps, bounds=(0, 1))
        b.hot_counted = Constraint(
            steps, rule=lambda _, t: b.hot[t] + b.cold[t] >= b.on[t] - was_on(t)
        )
        b.hot_from_standby = Constraint(steps, rule=lambda _, t: b.hot[t] <= was_standby(t))
    else:
        b.hot = Expression(steps, initialize=0.0)

    losses = plant.cold_start_losses(minutes)

    def recent_starts(t: int) -> list[Any]:
        return [b.cold[t], *(frame.before(b.cold, t, back) for back in range(1, len(losses)))]

    if plant.has_starts:
        b.starts_lead_to_on = Constraint(
            steps, rule=lambda _, t: sum(recent_starts(t)) + b.hot[t] <= b.on[t]
        )
    unfinished = np.zeros(len(frame.timeline))  # a start from before the first step
    left = plant.cold_start_losses(minutes, before.starting_minutes)[: len(unfinished)]
    unfinished[: len(left)] = left
    lost_early, held_on = frame.per_step(unfinished), frame.per_step(np.ceil(unfinished))
    if left:
        b.start_goes_on = Constraint(steps, rule=lambda _, t: b.on[t] >= held_on[t])
    b.running = Expression(
        steps,
        rule=lambda _, t: (
            b.on[t]
            - lost_early[t]
            - sum(lost * start for lost, start in zip(losses, recent_starts(t), strict=False))
            - plant.hot_start_loss(minutes) * b.hot[t]
        ),
    )


def _add_cold_starts(frame: PlantFrame, b: Any, was_off: Any) -> None:
    """off[t-1] - off[t] ≤ cold[t] ≤ off[t-1]. A start leads to on, so never to standby."""
    e, steps = frame.problem.plant.electrolyser, frame.steps
    b.cold = Var(steps, bounds=(0, 1))
    b.cold_counted = Constraint(steps, rule=lambda _, t: b.cold[t] >= was_off(t) - b.off[t])
    if e.cold_start_minutes or e.hot_start_minutes or e.hot_start_eur:
        # Otherwise a start that did not happen is a pure loss, which no optimum takes.
        b.cold_from_off = Constraint(steps, rule=lambda _, t: b.cold[t] <= was_off(t))
    if frame.problem.start_caps:
        (windows, caps), size = frame.problem.start_caps, frame.size("electrolyser")
        most = frame.per_period(windows, lambda w: caps[w.span(windows)])
        b.cold_cap = Constraint(
            frame.index(windows),
            rule=lambda _, p: frame.total(b.cold, windows, p) <= most[p] * size,
        )
