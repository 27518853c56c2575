"""Rechecks the electrolyser's states, curve and ageing."""

import numpy as np

from h2desk.common import Floats
from h2desk.components.auditor import Auditor, foreign
from h2desk.components.flows import Flows
from h2desk.periods import Periods
from h2desk.plant.plant import OFF, ON, STANDBY


def audit_electrolyser(flows: Flows, auditor: Auditor) -> None:
    s, plant, require = flows.schedule, flows.problem.plant, auditor.require
    starting = _audit_states(flows, auditor)
    waiting_mw = plant.standby_mw * (s.state == STANDBY) + plant.off_mw * (s.state == OFF)
    idle_mw = waiting_mw + plant.starting_mw * starting
    require("the idle consumption", np.abs(s["electrolyser.idle_mw"] - idle_mw), auditor.mw)

    full_mw = plant.stack_mw * ((s.state == ON) - starting)
    lowest_mw = plant.electrolyser.minimum_load_percent / 100 * full_mw
    require("the capacity", s.stack_mw - full_mw, auditor.mw)
    require("the minimum load", lowest_mw - s.stack_mw, auditor.mw)
    load, output = s.stack_mw / np.maximum(full_mw, 1e-12), np.empty(len(full_mw))
    epochs = Periods.where_changes(s.degradation.view(np.int64))
    for epoch in range(len(epochs)):
        span = epochs.steps(epoch)
        curve = plant.curve(float(s.degradation[span.start]))
        output[span] = np.interp(load[span], curve.load, curve.output) * full_mw[span]
    require("the production curve", np.abs(s.production_kg_per_hour - output), auditor.kg)

    if plant.ageing.model == "none":
        require("the absence of ageing", np.abs(s.degradation))
    elif not (s.from_release_1 and plant.electrolyser.minimum_load_percent == 0):
        # Each curve must come from a stack at least as worn as it was when the curve was set.
        flattered = flows.wear.degradation[epochs.starts] - s.degradation[epochs.starts]
        require("the ageing rule", flattered, 1e-6, epochs)


def _audit_states(flows: Flows, auditor: Auditor) -> Floats:
    """Gives the share of each step that is lost to a start."""
    problem, state, require = flows.problem, flows.schedule.state, auditor.require
    e, calendar, opening = problem.plant.electrolyser, problem.calendar, problem.stack_before
    if not np.isin(state, (OFF, STANDBY, ON)).all():
        raise foreign()
    on, before = state == ON, np.concatenate([[opening.state], state[:-1]])
    cold, hot = on & (before == OFF), on & (before == STANDBY)
    require("the rule against off to standby", (state == STANDBY) & (before == OFF))
    require("the absence of standby", (state == STANDBY) & (not e.has_standby))
    require("must-run", ~on & e.must_run)
    if problem.start_caps:
        windows, caps = problem.start_caps
        if flows.schedule.from_release_1:
            caps = np.full_like(caps, e.max_cold_starts)
        require("the cap on cold starts", windows.sum(cold) - caps, 0, windows)

    minutes = calendar.step_minutes
    clock = np.arange(len(on)) * minutes
    ready = np.maximum.accumulate(
        np.where(cold, clock + e.cold_start_minutes, opening.starting_minutes)
    )
    starting = (np.clip(ready - clock, 0, minutes) + hot * e.hot_start_minutes) / minutes
    require("the start time", (starting > 0) & ~on)
    return starting
