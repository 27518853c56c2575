"""The compiled simplex method against HiGHS, and the checks that stand between it and a result."""

from dataclasses import replace

import numpy as np
import pytest

from h2desk.dispatch.model import PlantTemplate
from h2desk.results.run import prepare
from h2desk.solvers import highs, pivoting
from h2desk.solvers.linear import Simplex
from h2desk.solvers.tiling import Tiling
from h2desk.solvers.warm import Start, solve_from
from support.random_projects import first_solved, random_project

PLENTY = 1e5


def solved(seed):
    """A random project's program, and its optimum with whole numbers ignored."""

    def solve(seed):
        template = PlantTemplate(prepare(random_project(seed)))
        program = Tiling(template, template.window).program()
        return (best := highs.solve(program)) and (program, best.bound)

    return first_solved(seed, solve)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("start", ["slack", "arbitrary"])
def test_any_start_leads_to_the_optimum(seed, start):
    program, best = solved(seed)
    status = program.slack_status()
    if start == "arbitrary":  # too many columns or too few, and dependent ones
        status = np.random.default_rng(seed).integers(0, 3, len(status)).astype(np.int8)
    solution = solve_from(program, status, PLENTY)
    assert program.objective(solution.x) == pytest.approx(best, rel=1e-7, abs=1e-4)
    assert solution.bound == pytest.approx(best, rel=1e-7, abs=1e-4)
    assert solve_from(program, solution.status, -1), "its own basis needs no pivot"


def test_a_floor_above_the_optimum_is_proven_to_be_so():
    program, best = solved(3)
    assert best - 1e-6 <= solve_from(program, program.slack_status(), PLENTY, best + 50).bound
    start = Start(program.slack_status(), np.zeros(len(program.lazy)))
    assert Simplex(program, start).solve(best + 50) is None
    assert Simplex(program, start).solve(best - 50).bound == pytest.approx(best)


def test_a_program_with_no_solution_is_left_to_highs():
    program, best = solved(3)
    start = Start(program.slack_status(), np.zeros(len(program.lazy)))
    assert Simplex(program, start).solve().bound == pytest.approx(best)
    beyond = np.where(np.arange(len(program.lazy)) == 0, 1e9, program.row_lower)
    impossible = replace(program, row_lower=beyond, row_upper=np.maximum(beyond, program.row_upper))
    assert solve_from(impossible, start.status, PLENTY) is None
    assert Simplex(impossible, start).solve() is None


@pytest.mark.parametrize("fault", ["infeasible", "not optimal", "not a number"])
def test_a_wrong_answer_is_refused_and_highs_takes_over(fault, monkeypatch):
    program, best = solved(3)
    right = highs.solve(program)
    x = {
        "infeasible": np.where(program.profit > 0, program.upper, program.lower),
        "not optimal": highs.solve(replace(program, profit=-program.profit)).x,
        "not a number": right.x * np.nan,
    }[fault]
    monkeypatch.setattr(pivoting, "optimise", lambda *_: (x, right.duals))
    assert solve_from(program, program.slack_status(), PLENTY) is None
    solution = Simplex(program, Start(program.slack_status(), right.duals)).solve()
    assert program.objective(solution.x) == pytest.approx(best)
