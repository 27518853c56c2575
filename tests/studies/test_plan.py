import pytest

from h2desk.errors import InputError
from h2desk.examples import NAMES, example, new_project
from h2desk.project.edit import with_series
from h2desk.project.fields import field_specs
from h2desk.project.paths import inputs, with_settings, with_value, with_values
from h2desk.project.studies import Axis, Study
from h2desk.results.run import prepare
from h2desk.studies.plan import can_vary, is_number, plan
from h2desk.studies.starters import first_swing, first_values, restated, starter
from support.projects import series, small_project
from support.studies import CAPEX, PRICE, TARIFF, study, two_price_project

A_WEEK = {"timeline.years": 1, "timeline.days": 7, "timeline.first_day": 100}


@pytest.mark.parametrize("name", NAMES)
def test_every_shipped_study_expands_to_valid_and_distinct_cases(name):
    project = example(name)
    assert project.studies
    for definition in project.studies:
        layout = plan(project, definition)
        assert len(set(layout.keys)) == len(layout.cases) > 0
        for case in layout.cases:
            seen = {field.path: field.value for field in inputs(case.seen(project))}
            assert case.values.items() <= seen.items()
        for case in (layout.cases[0], layout.cases[-1]):
            prepare(with_settings(case.project(project), A_WEEK), case.scenario)


def test_a_swept_value_wins_over_a_scenario_and_a_held_value():
    project = two_price_project()
    layout = plan(project, study(axes={TARIFF: [1, 2]}, scenarios=None, held={TARIFF: 7}))
    tariffs = [case.seen(project).grid.import_tariff_eur_per_mwh for case in layout.cases]
    assert tariffs == [1, 2] * 3


def test_a_value_that_is_valid_in_its_scenario_only_is_run_there():
    ppa = {"id": "p", "shape": "baseload", "pricing": "collar", "cap_eur_per_mwh": 50}
    wide = {"id": "wide", "overrides": {"ppas.p.cap_eur_per_mwh": 200}}
    project = two_price_project(ppas=[ppa], scenarios=[wide])
    (case,) = plan(
        project, study(axes={"ppas.p.floor_eur_per_mwh": [90]}, scenarios=["wide"])
    ).cases
    assert case.seen(project).ppas[0].floor_eur_per_mwh == 90


def test_an_input_may_owe_its_effect_to_another_axis():
    axes = {
        "dispatch.look_ahead_hours": [0, 24],
        "dispatch.strategy": ["perfect_foresight", "rolling"],
    }
    assert len(plan(two_price_project(), study(axes=axes)).cases) == 4


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (study(), "Add an input to vary"),
        (study(axes={"ppas.gone.capacity_mw": [1]}), "has no input 'ppas.gone.capacity_mw'"),
        (study(axes={"storage.bundles": [1, 2]}), "no effect while storage.sized_in is kg"),
        (study(axes={PRICE: [1]}, held={"storage.bundles": 3}), "has no effect"),
        (study(axes={PRICE: []}), "one or more values"),
        (study(axes={PRICE: [-1, -2]}), "not allowed"),
        (study(axes={"electrolyser.table": [1]}), "cannot be varied"),
        (study(axes={PRICE: range(200), CAPEX: range(200)}), "40,000 cases"),
        (study("comparison", scenarios=[]), "at least one scenario"),
        (study("comparison", scenarios=["gone"]), "no scenario 'gone'"),
        (study("comparison", figure="nonsense"), "Choose the figure"),
        (study("tornado", swings=[{"path": TARIFF}]), "is 0, so a percentage"),
        (study("tornado", swings=[{"path": "grid.import_limit_mw"}]), "is empty"),
        (study("tornado", swings=[{"path": "grid.imports"}]), "not a number"),
        (study("monte_carlo", uncertainties=[{"path": PRICE, "likely": 30}]), "between them"),
        (study("monte_carlo", uncertainties=[{"path": PRICE, "low": -150}]), "drawn from -1.5"),
        (study("monte_carlo", draw_years=True), "price: no whole year"),
        (study("sizing", sizes=[{"path": "storage.capacity_kg", "lowest": 200}]), "At most"),
        (study("quote", axes={"storage.capacity_kg": [1]}), "sets Storage, Capacity itself"),
    ],
)
def test_a_study_that_cannot_answer_says_why(definition, message):
    with pytest.raises(InputError, match=message):
        plan(two_price_project(), definition)


def test_keys_change_with_what_the_figures_depend_on_and_nothing_else():
    project, definition = two_price_project(), study(axes={PRICE: [3, 4]}, scenarios=["dear"])
    keys = plan(project, definition).keys
    first, second = project.scenarios

    def scenarios(*items):
        return project.model_copy(update={"scenarios": items})

    for same in (
        with_values(project, {PRICE: 9, "capex.plant.name": "Other", "name": "Renamed"}),
        with_series(project, "unused", series([1] * 24)),
        scenarios(first),
    ):
        assert plan(same, definition).keys == keys
    for other in (
        with_value(project, "finance.discount_percent", 1),
        with_series(project, "price", series([1] * 24)),
        scenarios(first.model_copy(update={"overrides": {TARIFF: 11}}), second),
    ):
        assert not set(plan(other, definition).keys) & set(keys)


def test_with_a_fair_price_every_scenario_enters_the_key():
    project = two_price_project(ppas=[{"id": "p", "shape": "baseload", "pricing": "fair"}])
    fewer = project.model_copy(update={"scenarios": ()})
    assert plan(project, study("comparison")).keys != plan(fewer, study("comparison")).keys


@pytest.mark.parametrize(
    "kind", sorted(set(field_specs(Study)["kind"].declared.choices) - {"sweep"})
)
def test_a_new_study_can_run_as_it_is(kind):
    project = new_project()
    assert plan(project, Study(id="new", **starter(project, kind))).cases


def test_every_number_gets_first_values_within_its_limits():
    for field in inputs(example("pv-ppa-finance")):
        if is_number(field) and can_vary(field):
            values = Axis(path=field.path, values=first_values(field)).values
            low, high = field.spec.declared.minimum, field.spec.declared.maximum
            assert len(values) >= 2, field.path
            assert (low is None or low <= values[0]) and (high is None or values[-1] <= high)


def test_switching_between_percentages_and_values_keeps_the_range():
    field = next(f for f in inputs(two_price_project()) if f.path == PRICE)
    absolute = restated(first_swing(field).model_copy(update={"relative": False}), field)
    assert (absolute.low, absolute.high) == (2.25, 3.75)
    assert restated(absolute.model_copy(update={"relative": True}), field) == first_swing(field)


@pytest.mark.parametrize("years", [1, 3])
def test_a_draw_strikes_the_fair_price_at_its_worth_whatever_the_years_of_data(years):
    project = small_project(
        [50] * 8760,
        timeline={"days": None, "years": years},
        ppas=[{"id": "p", "shape": "baseload", "pricing": "fair"}],
        finance={"inflation_percent": 10, "discount_percent": 0, "lifetime_years": 3},
    )
    gas = {"path": "market.gas_eur_per_mwh", "low": -20, "high": 40}
    draws = plan(project, study("monte_carlo", uncertainties=[gas], draws=2)).cases
    assert draws[0].values["ppas.p.price_eur_per_mwh"] == pytest.approx((50 + 55 + 60.5) / 3)
