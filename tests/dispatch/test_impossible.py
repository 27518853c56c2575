"""What cannot be done is said by name, with when, how much and the remedy."""

import pytest

from h2desk.errors import ImpossibleError, InputError
from h2desk.results.run import run
from support.projects import small_project

OWN = [{"id": "own", "capacity_mw": 30, "curtailable": False}]
STRATEGIES = ["perfect_foresight", "rolling", "threshold"]


def message(prices=(50,) * 48, wind=None, **sections):
    with pytest.raises(ImpossibleError) as caught:
        run(small_project(prices, wind, **sections))
    return str(caught.value)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_volume_above_the_capacity(strategy):
    steel = {"id": "steel", "name": "Steel works", "volume_in": "kg_per_hour", "volume_kg": 250}
    text = message(offtakes=[steel], dispatch={"strategy": strategy})
    assert "'Steel works' cannot be met: it falls 2,400 kg short in 48 h from 01 Jan 2030" in text
    assert "from 250 kg/h on average to the 200 kg/h" in text


@pytest.mark.parametrize("strategy", STRATEGIES[:2])
def test_an_empty_store_and_a_calm_first_day(strategy):
    text = message(
        wind=[0.1] * 4 + [0.02] * 20 + [1] * 24,
        electrolyser={"minimum_load_percent": 15},
        generators=OWN,
        grid={"imports": "standby_only"},
        storage={"capacity_kg": 5000},
        offtakes=[
            {"id": "b", "profile": "daily_minimum", "volume_in": "kg_per_day", "volume_kg": 1000}
        ],
        dispatch={"strategy": strategy},
    )
    assert "760 kg short on 01 Jan 2030" in text and "raise its start level" in text


def test_a_baseload_under_the_minimum_load():
    text = message(electrolyser={"minimum_load_percent": 60}, offtakes=[{"id": "buyer"}])
    assert "4,800 kg short" in text and "still makes 120 kg/h" in text


def test_ageing_that_takes_the_output_under_the_contract():
    offtakes = [{"id": "buyer", "utilisation_percent": 100}]
    text = message(ageing={"model": "voltage"}, offtakes=offtakes, dispatch={"strategy": "rolling"})
    assert "ageing" in text


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_wind_that_the_connection_cannot_carry(strategy):
    text = message(
        wind=[0.2] * 30 + [1] + [0.2] * 17,
        generators=OWN,
        grid={"export_limit_mw": 12},
        offtakes=[{"id": "buyer", "utilisation_percent": 100}],
        dispatch={"strategy": strategy},
    )
    assert (
        "export limit (grid.export_limit_mw) is exceeded by up to 8.00 MW on 02 Jan 2030 at 06:00"
        in text
    )


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_hydrogen_with_nowhere_to_go(strategy):
    electrolyser = {"must_run": True, "minimum_load_percent": 60}
    text = message(
        electrolyser=electrolyser, offtakes=[{"id": "b"}], dispatch={"strategy": strategy}
    )
    assert "must run, but 960 kg has nowhere to go" in text


@pytest.mark.parametrize(
    ("sections", "path"),
    [
        ({"offtakes": []}, "offtakes"),
        ({"electrolyser": {"curve": "table"}}, "electrolyser.minimum_load_percent"),
        ({"ageing": {"replacement": "voltage"}}, "ageing.replacement"),
        ({"supports": [{"id": "aid", "scheme": "power_premium"}]}, "supports.aid.generator"),
        ({"ppas": [{"id": "ppa", "series": "absent"}]}, "ppas.ppa.series"),
    ],
)
def test_inputs_that_do_not_combine_are_refused_before_solving(sections, path):
    with pytest.raises(InputError) as caught:
        run(small_project([50] * 24, **sections))
    assert caught.value.path == path
