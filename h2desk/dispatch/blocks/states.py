"""On, standby and off, and the starts between them."""

from typing import Any

from pyomo.core import Binary, Constraint, Expression, Var

from h2desk.dispatch.frame import Frame
from h2desk.plant.plant import Plant


def states_matter(plant: Plant) -> bool:
    """Whether being on does anything but enforce the minimum load."""
    e = plant.electrolyser
    return any((e.must_run, e.off_percent, e.wear_eur_per_hour, _has_starts(plant)))


def _has_starts(plant: Plant) -> bool:
    e = plant.electrolyser
    return any(
        (e.has_standby, e.cold_start_eur, e.cold_start_minutes, e.max_cold_starts is not None)
    )


def add_states(frame: Frame, b: Any) -> None:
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

    def was_on(t: int) -> Any:
        return frame.before(b.on, t) + frame.first[t] * size * float(e.starts_warm)

    def was_standby(t: int) -> Any:
        return frame.before(b.standby, t) if e.has_standby else 0.0

    if _has_starts(plant):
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

    if _has_starts(plant):
        b.starts_lead_to_on = Constraint(
            steps, rule=lambda _, t: sum(recent_starts(t)) + b.hot[t] <= b.on[t]
        )
    b.running = Expression(
        steps,
        rule=lambda _, t: (
            b.on[t]
            - sum(lost * start for lost, start in zip(losses, recent_starts(t), strict=False))
            - plant.hot_start_loss(minutes) * b.hot[t]
        ),
    )


def _add_cold_starts(frame: Frame, b: Any, was_off: Any) -> None:
    """off[t-1] - off[t] ≤ cold[t] ≤ off[t-1]. A start leads to on, so never to standby."""
    e, steps = frame.problem.plant.electrolyser, frame.steps
    b.cold = Var(steps, bounds=(0, 1))
    b.cold_counted = Constraint(steps, rule=lambda _, t: b.cold[t] >= was_off(t) - b.off[t])
    if e.cold_start_minutes or e.hot_start_minutes or e.hot_start_eur:
        # Otherwise a start that did not happen is a pure loss, which no optimum takes.
        b.cold_from_off = Constraint(steps, rule=lambda _, t: b.cold[t] <= was_off(t))
    if e.max_cold_starts is not None:
        windows = frame.problem.calendar.windows(e.cold_start_window_hours)
        most = e.max_cold_starts * frame.size("electrolyser")
        b.cold_cap = Constraint(
            frame.index(windows), rule=lambda _, p: frame.total(b.cold, windows, p) <= most
        )
