"""How a schedule wears the stack, and when the stack is replaced."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from h2desk.common import Bools, Floats, Ints
from h2desk.plant.plant import OFF, ON, Plant
from h2desk.project.electrolyser import Ageing

CAUSES = {
    "normal": ("Normal load", "h"),
    "part_load": ("Part load", "h"),
    "starts": ("Cold starts", "starts"),
    "ramps": ("Large ramps", "ramps"),
}
"""The title of each driver of ageing, and what it is counted in."""

HOURS_PER_YEAR = 8760
CLOSING_HOURS = 31 * 24
"""No stack is bought this close to the end of the plant's life."""


def degradation_unit(ageing: Ageing) -> str:
    return "%" if ageing.model == "output" else "mV"


def shown_degradation(degradation: Floats, unit: str) -> Floats:
    """The model counts lost output in per cent, and a column with that unit holds fractions."""
    return degradation / 100 if unit == "%" else degradation


def rates(ageing: Ageing) -> dict[str, float]:
    """Degradation per hour, start or ramp: in mV, or in per cent of output."""
    each = {
        "none": (0.0, 0.0, 0.0, 0.0),
        "voltage": (
            ageing.normal_uv_per_hour / 1000,
            ageing.part_load_uv_per_hour / 1000,
            ageing.start_mv,
            ageing.ramp_mv,
        ),
        "output": (
            ageing.normal_percent_per_1000_hours / 1000,
            ageing.part_load_percent_per_1000_hours / 1000,
            ageing.start_percent,
            ageing.ramp_percent,
        ),
    }[ageing.model]
    return {cause: rate * ageing.rate_factor for cause, rate in zip(CAUSES, each, strict=True)}


def is_running(plant: Plant, state: Ints, stack_mw: Floats) -> Bools:
    """A stack with no minimum load can be on without power. That is no running hour."""
    idles = plant.electrolyser.minimum_load_percent == 0
    return (state == ON) & ~(idles & (stack_mw <= 1e-6 * plant.stack_mw))


def stress(
    plant: Plant,
    state: Ints,
    stack_mw: Floats,
    step_hours: float,
    before: tuple[int, float | None] | None = None,
) -> dict[str, Floats]:
    """Hours, starts and ramps in each step. `before` is the state and power of the step before."""
    state_before, power_before = before or (plant.first_state, None)
    power_before = stack_mw[0] if power_before is None else power_before
    on, running = state == ON, is_running(plant, state, stack_mw)
    part_load = stack_mw < plant.ageing.part_load_percent / 100 * plant.stack_mw - 1e-6
    change_mw = np.abs(np.diff(stack_mw, prepend=power_before))
    return {
        "normal": (running & ~part_load) * step_hours,
        "part_load": (running & part_load) * step_hours,
        "starts": (on & (np.concatenate([[state_before], state[:-1]]) == OFF)) * 1.0,
        "ramps": (change_mw > plant.ageing.ramp_mw + 1e-6) * 1.0,
    }


@dataclass(frozen=True)
class StackAge:
    """Where the stack stands between two steps."""

    degradation: float = 0.0
    running_hours: float = 0.0
    """Since the last replacement."""
    elapsed_hours: float = 0.0
    """Since the project began."""


@dataclass(frozen=True, eq=False)
class Wear:
    """The stack's course over a run of steps."""

    stress: dict[str, Floats]
    degradation: Floats
    """At the start of each step."""
    replacement_steps: list[int]
    """Steps at whose end the stack is replaced."""
    end: StackAge


@lru_cache(maxsize=8)  # each window asks again
def degradation_limit(plant: Plant) -> float:
    """The degradation at which the stack is replaced; infinite if that is not the rule."""
    ageing = plant.ageing
    if ageing.replacement == "voltage":
        return ageing.voltage_limit_mv
    if ageing.replacement != "output":
        return np.inf
    low, high = 0.0, 100.0 if ageing.model == "output" else 50_000.0
    for _ in range(50):
        middle = (low + high) / 2
        worn = plant.relative_output(middle) <= ageing.output_limit_percent / 100
        low, high = (low, middle) if worn else (middle, high)
    return high


def wear(
    plant: Plant,
    stresses: dict[str, Floats],
    step_hours: float,
    lifetime_years: int,
    start: StackAge | None = None,
) -> Wear:
    """D = Σ rate x stress since the last replacement. Pass `start` to carry on from an `end`."""
    ageing, age = plant.ageing, start or StackAge()
    added = sum(rate * stresses[cause] for cause, rate in rates(ageing).items())
    running = stresses["normal"] + stresses["part_load"]
    count = len(running)
    elapsed = age.elapsed_hours + step_hours * np.arange(count + 1)
    due = np.zeros(count, dtype=bool)
    if ageing.replacement == "count":
        interval = lifetime_years * HOURS_PER_YEAR / (ageing.replacement_count + 1)
        due = np.diff(np.minimum(elapsed // interval, ageing.replacement_count)) > 0
    most_hours = ageing.stack_life_hours if ageing.replacement == "hours" else np.inf
    limit = degradation_limit(plant) - 1e-9
    ceiling = 100 - ageing.floor_percent if ageing.model == "output" else np.inf

    level = np.concatenate([[0.0], np.cumsum(added)]) + age.degradation
    hours = np.concatenate([[0.0], np.cumsum(running)]) + age.running_hours
    replacements: list[int] = []
    first = 0
    while first < count:
        after = slice(first + 1, None)
        worn = due[first:] | (hours[after] >= most_hours)
        worn |= np.minimum(level[after], ceiling) >= limit
        if not worn.any():
            break
        first += int(worn.argmax()) + 1
        replacements.append(first - 1)
        level[first:] -= level[first]
        hours[first:] -= hours[first]
    level = np.minimum(level, ceiling)
    end = StackAge(float(level[-1]), float(hours[-1]), float(elapsed[-1]))
    return Wear(stresses, level[:-1], replacements, end)


@dataclass(frozen=True)
class StackState:
    """All that the electrolyser takes from one step into the next."""

    state: int
    stack_mw: float | None = None
    """None before the first step of all."""
    starting_minutes: float = 0.0
    """What is left of a cold start in progress."""
    age: StackAge = field(default_factory=StackAge)


def advance(
    plant: Plant,
    before: StackState,
    state: Ints,
    stack_mw: Floats,
    step_minutes: int,
    lifetime_years: int,
) -> tuple[Wear, StackState]:
    """The wear of a run of steps, and where it leaves the stack."""
    hours = step_minutes / 60
    stresses = stress(plant, state, stack_mw, hours, (before.state, before.stack_mw))
    worn = wear(plant, stresses, hours, lifetime_years, before.age)
    left = before.starting_minutes - len(state) * step_minutes
    if (starts := np.flatnonzero(stresses["starts"])).size:
        left = plant.electrolyser.cold_start_minutes - (len(state) - starts[-1]) * step_minutes
    return worn, StackState(int(state[-1]), float(stack_mw[-1]), max(float(left), 0.0), worn.end)
