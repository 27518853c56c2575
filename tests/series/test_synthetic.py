from datetime import UTC, datetime

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.series.synthetic import generate_market


def test_the_seed_alone_decides_the_weather():
    base = generate_market(2030, 2, seed=3)
    other = generate_market(2030, 2, seed=3, mean_price_eur_per_mwh=30, renewable_effect=2)
    assert base == generate_market(2030, 2, seed=3)
    assert (base["wind"], base["solar"]) == (other["wind"], other["solar"])
    assert base["wind"] != generate_market(2030, 2, seed=4)["wind"]


@pytest.mark.parametrize("step", [60, 15])
def test_each_year_has_its_mean_and_a_day_to_spare(step):
    price = generate_market(2031, 2, mean_price_eur_per_mwh=[40, 90], step_minutes=step)["price"]
    days = price.values.reshape(365 + 366 + 2, -1)
    assert price.synthetic
    assert price.start_utc == datetime(2030, 12, 31, tzinfo=UTC)
    assert [days[1:366].mean(), days[366:-1].mean()] == pytest.approx([40, 90], abs=0.01)


def test_statistics_resemble_a_real_market():
    price, wind, solar = (series.values for series in generate_market(2030, 10).values())
    by_hour = price.reshape(-1, 24).mean(axis=0)
    assert 30 < (price < 0).sum() / 10 < 500
    assert by_hour[12] < 0.85 * min(by_hour[7], by_hour[18])
    assert 0.8 < price @ wind / wind.sum() / price.mean() < 0.97
    assert [wind.mean(), solar.mean()] == pytest.approx([0.38, 0.12], rel=0.08)
    assert not solar[::24].any()
    assert np.convolve(wind, np.ones(72) / 72, "valid").min() < 0.03


def test_bad_arguments():
    for arguments in ({"mean_price_eur_per_mwh": [1, 2]}, {"wind_mean": 2}, {"seed": -1}):
        with pytest.raises(InputError):
            generate_market(2030, 3, **arguments)
