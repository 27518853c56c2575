"""Rechecks a schedule against the inputs in plain NumPy, whichever method found it."""

import numpy as np

from h2desk.components.auditor import Auditor, foreign
from h2desk.components.flows import Flows
from h2desk.components.problem import Problem
from h2desk.components.registry import components, flows_of
from h2desk.components.schedule import Schedule


def audit(problem: Problem, schedule: Schedule) -> Flows:
    """The flows of a sound schedule. Raises `SolveError` at the first rule that it breaks."""
    parts, arrays = components(problem.project), schedule.arrays
    per_step = {f"{part.path}.{name}" for part in parts for name in part.decisions}
    allowed = per_step | {f"{part.path}.{name}" for part in parts for name in part.optional}
    if not (
        per_step <= arrays.keys() <= allowed
        and all(arrays[name].shape == (len(problem.calendar),) for name in per_step)
        and all(np.isfinite(array).all() for array in arrays.values())
    ):
        raise foreign()
    flows, auditor = flows_of(problem, schedule, parts), Auditor(problem)
    for part in parts:
        part.audit(flows, auditor)
    auditor.require("the hydrogen balance", np.abs(flows.hydrogen.remainder), auditor.stored_kg)
    return flows
