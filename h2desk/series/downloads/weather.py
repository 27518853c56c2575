"""PV output and wind speed by location."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

from h2desk.common import Progress, no_progress
from h2desk.errors import InputError
from h2desk.series.downloads.services import (
    Download,
    Service,
    assemble,
    check_years,
    fetch,
    json_reply,
    read_reply,
    reply_source,
)

PV_YEARS = (2005, 2023)
FIRST_WIND_YEAR = 1940
TRACKING = {0: "Fixed", 1: "One horizontal axis, north-south", 2: "Two axes"}


@dataclass(frozen=True)
class Site:
    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise InputError("Latitude must be -90 to 90 degrees, and longitude -180 to 180.")

    def __str__(self) -> str:
        return f"{self.latitude:g}, {self.longitude:g}"


@dataclass(frozen=True)
class PvSystem:
    tracking: int = 0
    tilt_degrees: float | None = None
    """None lets PVGIS pick the best tilt and direction of fixed panels."""
    azimuth_degrees: float = 0
    """0 is south, -90 east and 90 west."""
    losses_percent: float = 14


def pvgis_output(
    service: Service,
    site: Site,
    first_year: int,
    last_year: int,
    system: PvSystem,
    progress: Progress = no_progress,
) -> Download:
    """Hourly capacity factors of a PV plant."""
    check_years(first_year, last_year, *PV_YEARS)
    query: dict[str, Any] = {
        "lat": site.latitude,
        "lon": site.longitude,
        "startyear": first_year,
        "endyear": last_year,
        "pvcalculation": 1,
        "peakpower": 1,
        "loss": system.losses_percent,
        "trackingtype": system.tracking,
        "outputformat": "json",
    }
    mounting = TRACKING[system.tracking].lower()
    if not system.tracking and system.tilt_degrees is None:
        query["optimalangles"] = 1
        mounting += " at the best angles"
    elif not system.tracking:
        query |= {"angle": system.tilt_degrees, "aspect": system.azimuth_degrees}
        mounting += f" at tilt {system.tilt_degrees:g}, azimuth {system.azimuth_degrees:g}"
    body = fetch(service, query, progress)
    json_reply(service, body)
    series = read_reply(
        reply_source(service, body), kind="profile", column="P", unit="W", timezone="UTC"
    )
    source = f"{service.name}, {site}, {mounting}, {system.losses_percent:g}% losses"
    return assemble([replace(series, source=source, licence=service.terms)], first_year, last_year)


def open_meteo_wind(
    service: Service,
    site: Site,
    first_year: int,
    last_year: int,
    offshore: bool = False,
    key: str = "",
    progress: Progress = no_progress,
) -> Download:
    """Hourly wind speed at 100 m. A subscription's `key` is in no series and no message."""
    today = datetime.now(UTC).date()
    check_years(first_year, last_year, FIRST_WIND_YEAR, today.year)
    query = {
        "latitude": site.latitude,
        "longitude": site.longitude,
        "start_date": max(date(first_year - 1, 12, 31), date(FIRST_WIND_YEAR, 1, 1)),
        "end_date": min(date(last_year + 1, 1, 1), today - timedelta(days=1)),
        "hourly": "wind_speed_100m",
        "wind_speed_unit": "ms",
        "models": "era5",  # The default changes model in 2017, which makes a step in the wind.
        "cell_selection": "sea" if offshore else "land",
        **({"apikey": key} if key else {}),
    }
    try:
        body = fetch(service, query, progress)
    except InputError as error:
        raise InputError(str(error).replace(key, "(key)") if key else str(error)) from None
    json_reply(service, body)
    series = read_reply(reply_source(service, body), kind="wind_speed", column="wind_speed_100m")
    source = f"{service.name}, {site}, ERA5 wind speed at 100 m"
    return assemble([replace(series, source=source, licence=service.terms)], first_year, last_year)
