"""The electrolyser's states and starts as the modes and actions of a chain."""

from dataclasses import dataclass

import numpy as np

from h2desk.common import Ints
from h2desk.components.problem import Problem
from h2desk.dispatch.levels.steps import KIND
from h2desk.plant.ageing import StackState
from h2desk.plant.plant import OFF, ON, STANDBY

FREE, COLD, HOT, TO_OFF, TO_STANDBY = FEES = range(5)
"""The columns of the fees. The last two are only there to bar those states."""
OPERATING, SETTLING = range(2)
"""The phases. A settling step takes no time: it delivers a period's volume from the level."""


@dataclass(frozen=True, eq=False)
class Modes:
    kinds: np.ndarray
    actions: Ints
    moves: Ints
    states: Ints
    """The electrolyser's state under each action."""
    of_state: dict[int, int]
    starting: list[int]
    """The modes within a cold start that is longer than a step, in order."""
    problem: Problem

    @classmethod
    def of(cls, problem: Problem) -> "Modes":
        """States share a mode unless their future differs."""
        plant, minutes = problem.plant, problem.calendar.step_minutes
        e, losses = plant.electrolyser, plant.cold_start_losses(minutes) or [0.0]
        off = int(plant.has_starts)
        standby = off + 1 if e.hot_start_eur or e.hot_start_minutes else 0
        starting = list(range(max(off, standby) + 1, max(off, standby) + len(losses)))
        kinds: dict[tuple[float, ...], int] = {}
        actions: dict[tuple[int, int, int], int] = {}
        moves: dict[tuple[int, int], int] = {}

        def allow(mode: int, state: int, after: int, lost: float = 0.0, fee: int = FREE) -> None:
            waiting_mw = {OFF: plant.off_mw, STANDBY: plant.standby_mw, ON: 0.0}[state]
            most_bought = {"free": np.inf, "standby_only": waiting_mw, "none": 0.0}
            kind = (
                (state == ON) * (1 - lost),
                waiting_mw + lost * plant.starting_mw,
                float(state == ON),
                most_bought[problem.project.grid.imports],
            )
            action = kinds.setdefault(kind, len(kinds)), after, state
            moves[mode, actions.setdefault(action, len(actions))] = fee

        allow(0, ON, 0)
        for mode in {0, off, standby}:
            if not e.must_run:
                allow(mode, OFF, off, fee=TO_OFF)
            if e.has_standby and mode != off:
                allow(mode, STANDBY, standby, fee=TO_STANDBY)
        if standby:
            allow(standby, ON, 0, plant.hot_start_loss(minutes), HOT)
        if off:
            for mode, after, lost in zip([off, *starting], [*starting, 0], losses, strict=True):
                allow(mode, ON, after, lost, COLD if mode == off else FREE)

        count = max(off, standby, *starting) + 1
        table = np.full((count, len(actions) + count), -1)
        for place, fee in moves.items():
            table[place] = fee
        table[np.arange(count), len(actions) + np.arange(count)] = FREE
        operating = [(OPERATING, kind, after) for kind, after, _ in actions]
        return cls(
            np.array(list(kinds), dtype=KIND),
            np.array([*operating, *((SETTLING, 0, mode) for mode in range(count))]),
            table,
            np.array([state for _, _, state in actions]),
            {ON: 0, OFF: off, STANDBY: standby},
            starting,
            problem,
        )

    def mode(self, stack: StackState) -> int:
        steps_left = int(np.ceil(stack.starting_minutes / self.problem.calendar.step_minutes))
        return self.starting[-steps_left] if steps_left else self.of_state[stack.state]

    def fee_columns(self, mode: int, actions: Ints) -> Ints:
        """Of each of some actions that follow one another from a mode."""
        return self.moves[np.append(mode, self.actions[actions[:-1], 2]), actions]
