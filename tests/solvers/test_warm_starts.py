"""What is carried between windows and years saves work, and changes no optimum."""

from dataclasses import fields

import numpy as np
import pytest

from h2desk.common import no_progress
from h2desk.components.frame import PlantWindow
from h2desk.dispatch.audit import audit
from h2desk.dispatch.model import PlantTemplate
from h2desk.dispatch.precedents import recall, remember
from h2desk.dispatch.programs import by_programs
from h2desk.errors import ImpossibleError
from h2desk.examples import example
from h2desk.project.paths import with_values
from h2desk.results.run import prepare
from h2desk.solvers import linear
from h2desk.solvers.basis import Basis
from h2desk.solvers.program import Program
from h2desk.solvers.search import Search
from h2desk.solvers.tiling import Tiling
from h2desk.solvers.warm import Start, solve_from
from support.random_projects import first_solved, random_project


def hybrid(days, name="hybrid-wind", **values):
    values = {path.replace("__", "."): value for path, value in values.items()}
    return prepare(with_values(example(name), {"timeline.days": days, **values}))


def dispatched(problem, hints):
    schedule = by_programs(problem, None, no_progress, hints)
    audit(problem, schedule)
    return schedule


@pytest.fixture
def bounds(monkeypatch):
    """For each window that starts warm, its relaxed optimum and that from a cold start."""
    pairs, relaxed = [], Search._relaxed

    def both(search, program, needed, long, start):
        warm = relaxed(search, program, needed, long, start)
        if start is not None and not long.any():
            cold = relaxed(search, program, needed, long, None)
            pairs.append([-np.inf if found is None else found.bound for found in (warm, cold)])
        return warm

    monkeypatch.setattr(Search, "_relaxed", both)
    return pairs


@pytest.fixture
def cold_starts(monkeypatch):
    """The long programs that were solved from their stretches."""
    programs, from_stretches = [], linear._from_stretches

    def counted(program, *rest):
        programs.append(program)
        return from_stretches(program, *rest)

    monkeypatch.setattr(linear, "STAGE_ROWS", 1000)
    monkeypatch.setattr(linear, "_from_stretches", counted)
    return programs


@pytest.mark.parametrize("seed", range(12))
def test_each_rolling_window_has_the_optimum_of_a_cold_start(seed, bounds):
    def solve(seed):
        rolling = {"strategy": "rolling", "step_hours": 12, "look_ahead_hours": 18}
        project = random_project(seed, days=3, dispatch={**rolling, "gap_percent": 1})
        try:
            return dispatched(prepare(project), {})
        except ImpossibleError:
            return None

    first_solved(4000 + seed, solve)
    warm, cold = np.array(bounds).T
    assert len(warm) >= 5
    assert warm == pytest.approx(cold, rel=1e-7, abs=1e-3)


def test_an_ageing_stack_rolls_on_from_window_to_window(bounds, monkeypatch):
    found = []
    monkeypatch.setattr(linear, "solve_from", lambda *a: found.append(solve_from(*a)) or found[-1])
    dispatched(hybrid(20, "hybrid-degradation", dispatch__look_ahead_hours=96), {})
    warm, cold = np.array(bounds).T
    assert warm == pytest.approx(cold, rel=1e-8)
    assert len(found) == 19 and all(found)


def test_monthly_plans_with_ageing_start_from_the_one_before(bounds, cold_starts):
    dispatched(hybrid(80, ageing__model="voltage"), {})
    (warm, cold), *_ = bounds
    assert warm == pytest.approx(cold, rel=1e-8)
    assert len(cold_starts) == 1 + len(bounds), "the first plan, and each cold one to compare with"


@pytest.mark.parametrize("profile", ["daily_minimum", "take_as_produced"])
def test_a_later_year_starts_from_an_earlier_one(profile, cold_starts):
    hints, offtake = {}, {"offtakes__buyer__profile": profile}
    dispatched(hybrid(40, **offtake), hints)
    later = hybrid(40, **offtake, market__price_level_percent=104)
    warm = dispatched(later, hints)
    assert len(cold_starts) == 1
    cold = dispatched(later, {})
    assert len(cold_starts) == 2
    assert warm.bound_eur == pytest.approx(cold.bound_eur, rel=1e-8)
    assert warm.objective_eur == pytest.approx(cold.objective_eur, rel=1e-4)


def test_hints_from_another_plant_do_no_harm():
    hints = {}
    dispatched(hybrid(10, electrolyser__segments=4, storage__capacity_kg=0), hints)
    problem = hybrid(10, offtakes__buyer__profile="window", electrolyser__has_standby=False)
    assert recall(hints, problem, 240)
    assert dispatched(problem, hints).bound_eur == pytest.approx(dispatched(problem, {}).bound_eur)


def test_each_year_of_data_keeps_its_own_basis():
    first, second = hybrid(10), hybrid(10, timeline__first_day=100)
    hints, bases = {}, [Basis({}, {}, 240) for _ in range(3)]
    remember(hints, first, bases[0])
    assert recall(hints, second, 240) is None
    remember(hints, second, bases[1])
    remember(hints, first, bases[2])
    assert [recall(hints, problem, 240) for problem in (second, first)] == bases[1:]


@pytest.mark.parametrize(("old", "new"), [(70, 71), (71, 70)])
def test_a_leap_day_is_put_in_or_taken_out_at_the_end_of_february(old, new):
    def level_status(days, basis=None):
        template = PlantTemplate(hybrid(days))
        program = Tiling(template, template.window).program()
        level = program.column_names["storage.level_kg"]
        if basis:
            return basis.moved_to(template, template.window, program).status[level][::24]
        status = program.slack_status()
        status[level] = np.repeat(np.arange(days), 24)
        return Basis.of(template, template.window, program, Start(status, program.row_lower))

    hints = {}
    remember(hints, hybrid(old), level_status(old))
    days = level_status(new, recall(hints, hybrid(new), 24 * new))
    assert days.tolist() == [*range(59), *range(59 + old - new, old)]


@pytest.mark.parametrize("seed", range(8))
def test_a_layout_that_is_used_again_gives_the_same_program(seed):
    template = PlantTemplate(problem := prepare(random_project(seed, days=3)))
    rng, layouts = np.random.default_rng(seed), {}
    record = {name: rng.random(len(each.periods)) for name, each in template.outputs.items()}
    day = 1440 // problem.calendar.step_minutes
    starts = range(0, 2 * day + 1, day // 6)
    for start in [*starts, *starts]:
        prices = problem.prices.over(slice(start, start + day))
        curve = problem.plant.new_curve
        window = PlantWindow(start, start + day, prices, curve, rng.random(), record=record)
        reused, fresh = (Tiling(template, window, kept).program() for kept in (layouts, None))
        for field in fields(Program):
            np.testing.assert_equal(getattr(reused, field.name), getattr(fresh, field.name))
    assert 0 < len(layouts) <= len(starts)
