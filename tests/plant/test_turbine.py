from datetime import UTC, datetime

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.plant.turbine import PowerCurve, cubic_curve, speed_at_hub, wind_profile
from h2desk.project.series import Series


def output(speeds, curve, losses_percent=0):
    speed = Series("wind_speed", datetime(2023, 1, 1, tzinfo=UTC), 60, speeds)
    return wind_profile(speed, curve, 100, 100, 0.14, losses_percent).values


def test_generic_curve_by_hand():
    found = output([2, 3, 7.5, 12, 25, 25.1, np.nan], cubic_curve(3, 12, 25))
    expected = [0, 0, (7.5**3 - 27) / (12**3 - 27), 1, 1, 0, np.nan]
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_vendor_table_in_kilowatts_with_losses():
    assert output([7, 10], PowerCurve((4, 10, 20), (0, 4000, 4000)), 10).tolist() == [0.45, 0.9]


def test_shear_by_hand():
    assert speed_at_hub(np.array([5.0]), 10, 160, 0.25) == pytest.approx([10])


def test_curves_must_rise():
    with pytest.raises(InputError, match="rising wind speeds"):
        PowerCurve((5, 4), (0, 1))
    with pytest.raises(InputError, match="must rise"):
        cubic_curve(12, 3, 25)
