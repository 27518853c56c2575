"""Loads the solvers' machine code, and compiles it if this computer has none yet."""

from datetime import UTC, datetime

import numpy as np

from h2desk.common import no_progress
from h2desk.components.problem import Problem
from h2desk.dispatch.programs import by_programs
from h2desk.dispatch.strategies import dispatch
from h2desk.project.model import Project
from h2desk.project.series import Series
from h2desk.project.validation import validated
from h2desk.series.case import resolve


def warm_up() -> None:
    """By solving three days with each optimiser."""
    prices = Series("price", datetime(2030, 1, 1, tzinfo=UTC), 60, np.arange(72.0) % 24)
    inputs = {
        "timeline": {"start_year": 2030, "timezone": "UTC", "days": 3},
        "storage": {"capacity_kg": 5000},
        "offtakes": [{"id": "buyer"}],
        "dispatch": {"strategy": "rolling", "look_ahead_hours": 24},
        "series": {"price": prices},
    }
    problem = Problem.of(resolve(validated(Project, inputs)))
    dispatch(problem)
    by_programs(problem, None, no_progress, {})


if __name__ == "__main__":
    warm_up()
