import pytest

from h2desk.errors import InputError
from h2desk.examples import example
from h2desk.project.paths import (
    in_scenario,
    input_at,
    inputs,
    parse_value,
    with_settings,
    with_value,
    with_values,
)
from support.random_projects import random_project

PROJECT = example("day-ahead-bidding")


def test_every_input_has_a_label_and_help_and_every_number_a_range():
    for field in inputs(
        random_project(
            13,
            ppas=[{"id": "a"}],
            generators=[{"id": "own"}],
            supports=[{"id": "b"}],
            capex=[{"id": "c"}],
        )
    ):
        declared = field.spec.declared
        assert declared.label and declared.help, field.path
        if field.spec.kind in ("number", "integer"):
            assert declared.minimum is not None, field.path
        assert set(declared.when or ()) <= set(type(field.group).model_fields), field.path


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        ("storage.capacity_kg", "1e4", 10_000),
        ("storage.inflow_kg_per_hour", "none", None),
        ("timeline.step_minutes", "15", 15),
        ("timeline.timezone", "UTC", "UTC"),
        ("electrolyser.must_run", "true", True),
        ("electrolyser.table", "[[5, 60], [100, 50]]", ((5, 60), (100, 50))),
        ("offtakes.buyer.name", "12", "12"),
    ],
)
def test_values_from_text(path, text, value):
    changed = with_value(PROJECT, path, parse_value(PROJECT, path, text))
    assert input_at(changed, path).value == value


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        (
            "storage.bundles",
            "2.5",
            r"Storage, Bundles \(storage.bundles\): 2.5 is not allowed. Give a whole",
        ),
        ("storage.capacity_kg", "1,5", "'1,5' is not allowed"),
        ("storage.capacity_kg", "NaN", "is not allowed"),
        ("storage.capacity_kg", "true", "is not allowed"),
        ("offtakes.buyer.utilisation_percent", "120", "Offtake 'Baseload buyer'.*from 0 to 100 %"),
        ("dispatch.strategy", "magic", "Choose one of: perfect_foresight, rolling, threshold"),
        ("timeline.timezone", "Mars/Olympus", "is not a time zone"),
        ("electrolyser.table", "[[50, 50], [40, 50], [100, 50]]", "Row 2"),
        ("storage.bundle", "1", "Did you mean storage.bundles"),
        ("ppas.absent.capacity_mw", "1", "no input"),
    ],
)
def test_bad_values_name_the_field_and_the_remedy(path, text, message):
    with pytest.raises(InputError, match=message):
        with_value(PROJECT, path, parse_value(PROJECT, path, text))


def test_changes_to_one_group_are_checked_together():
    pressures = {"compressor.inlet_bar": 300, "compressor.outlet_bar": 700}
    assert (
        with_values(PROJECT, {"compressor.model": "adiabatic", **pressures}).compressor.inlet_bar
        == 300
    )


def test_a_setting_must_have_an_effect_and_wins_over_scenarios():
    with pytest.raises(InputError, match=r"no effect while storage\.sized_in is kg"):
        with_settings(PROJECT, {"storage.bundles": 3})
    assert in_scenario(PROJECT, "alkaline").finance.lifetime_years == 30
    assert (
        in_scenario(
            with_settings(PROJECT, {"finance.lifetime_years": 12}), "alkaline"
        ).finance.lifetime_years
        == 12
    )
