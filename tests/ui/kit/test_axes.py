import pytest

from h2desk.ui.kit.axes import Axis

NAME = "CAPEX Electrolyser and compressor plant, Amount"


@pytest.mark.parametrize(("pixels", "whole"), [(200, True), (18, False)])
def test_a_long_name_beside_a_bar_wraps_where_there_is_room(qapp, pixels, whole):
    axis = Axis("left")
    axis.configure([NAME])
    ((spacing, values),) = axis.tickValues(-0.5, 0.5, pixels)
    (shown,) = axis.tickStrings(values, 1, spacing)
    assert (shown.split() == NAME.split()) == whole
    assert ("\n" in shown) == whole
