from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.project.series import Series
from h2desk.series.gaps import fill_gaps, join

START = datetime(2024, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("rule", "value"),
    [
        ("interpolate", 180),
        ("previous", 179),
        ("day_before", 156),
        ("week_before", 12),
        ("zero", 0),
    ],
)
def test_rules(rule, value):
    values = np.where(np.arange(200) == 180, np.nan, np.arange(200))
    filled = fill_gaps(Series("price", START, 60, values, "a.csv"), rule)
    assert filled.values[180] == value
    assert filled.source.startswith("a.csv; 1 filled")


def test_a_rule_with_nothing_to_copy_is_refused():
    with pytest.raises(InputError, match="another rule"):
        fill_gaps(Series("price", START, 60, [1, np.nan, 3]), "day_before")


def test_joining_takes_the_finer_step_and_the_newer_values():
    old = Series("price", START, 60, [1, 2], synthetic=True)
    joined = join(old, Series("price", START + timedelta(hours=1), 30, [7, np.nan, 9]))
    assert joined.values.tolist() == [1, 1, 7, 2, 9]
    assert joined.synthetic
