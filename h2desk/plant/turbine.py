"""Wind speed to output, through a turbine's power curve."""

import re
from dataclasses import dataclass, replace

import numpy as np

from h2desk.common import Floats
from h2desk.errors import InputError
from h2desk.project.series import Series


@dataclass(frozen=True)
class PowerCurve:
    """Output in any one unit at rising wind speeds. Outside them the turbine stands still."""

    speeds_m_per_s: tuple[float, ...]
    output: tuple[float, ...]

    def __post_init__(self) -> None:
        speeds = self.speeds_m_per_s
        if len(speeds) < 2 or len(speeds) != len(self.output) or not (np.diff(speeds) > 0).all():
            raise InputError("A power curve needs two or more rows, with rising wind speeds.")
        if min(self.output) < 0 or not max(self.output) > 0:
            raise InputError("A power curve needs some output, and none below zero.")


def cubic_curve(cut_in_m_per_s: float, rated_m_per_s: float, cut_out_m_per_s: float) -> PowerCurve:
    """A generic curve: (v^3 - cut_in^3) / (rated^3 - cut_in^3), then flat up to the cut-out."""
    if not 0 <= cut_in_m_per_s < rated_m_per_s < cut_out_m_per_s:
        raise InputError("The cut-in, rated and cut-out wind speeds must rise in that order.")
    speeds = np.linspace(cut_in_m_per_s, rated_m_per_s, 41)
    rise = (speeds**3 - speeds[0] ** 3) / (speeds[-1] ** 3 - speeds[0] ** 3)
    return PowerCurve((*speeds.tolist(), cut_out_m_per_s), (*rise.tolist(), 1.0))


def speed_at_hub(
    speed_m_per_s: Floats, measured_at_m: float, hub_height_m: float, shear_exponent: float
) -> Floats:
    """The power law of wind shear: v_hub = v (hub height / measuring height) ^ exponent."""
    if min(measured_at_m, hub_height_m) <= 0:
        raise InputError("Heights must be above zero.")
    return speed_m_per_s * (hub_height_m / measured_at_m) ** shear_exponent


def stated_height_m(speed: Series) -> float | None:
    """The measuring height in the name of a series' column, as in ``wind_speed_100m``."""
    heights = re.findall(r"(?<![\d.])([1-4]?\d\d) ?m(?![a-z/])", speed.source)
    return float(heights[-1]) if heights else None


def wind_profile(
    speed: Series,
    curve: PowerCurve,
    measured_at_m: float,
    hub_height_m: float,
    shear_exponent: float,
    losses_percent: float,
) -> Series:
    """Capacity factors of a wind farm, net of wake, availability and electrical losses."""
    if speed.kind != "wind_speed":
        raise InputError("A power curve needs a series of wind speeds.")
    at_hub = speed_at_hub(speed.values, measured_at_m, hub_height_m, shear_exponent)
    gross = np.interp(at_hub, curve.speeds_m_per_s, curve.output, left=0, right=0)
    net = gross / max(curve.output) * (1 - losses_percent / 100)
    source = f"{speed.source}; power curve at {hub_height_m:g} m, {losses_percent:g}% losses"
    return replace(speed, kind="profile", values=np.round(net, 4), source=source)
