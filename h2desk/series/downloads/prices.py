"""Day-ahead prices by bidding zone and year."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from h2desk.common import Progress, no_progress
from h2desk.errors import InputError
from h2desk.project.series import Series
from h2desk.series.downloads.bidding_zones import ZONES
from h2desk.series.downloads.services import (
    Download,
    RefusedError,
    Service,
    assemble,
    check_years,
    fetch,
    json_reply,
    read_reply,
    reply_source,
)
from h2desk.series.importing.entsoe import NoDataError

FIRST_YEAR = 2015

_ENTSOE_WINDOW = timedelta(days=90)
"""A reply may stop at 100 documents, and each day can be one."""


def _check(zone: str, first_year: int, last_year: int) -> None:
    if zone not in ZONES:
        raise InputError(f"'{zone}' is not a bidding zone. Use one of {', '.join(ZONES)}.")
    check_years(first_year, last_year, FIRST_YEAR, datetime.now(UTC).year)


def _assemble(service: Service, parts: list[Series], zone: str, first: int, last: int) -> Download:
    if not parts:
        years = first if first == last else f"{first} to {last}"
        raise InputError(f"{service.name} has no prices for {zone} in {years}. Try other years.")
    source = f"{service.name}, day-ahead {zone}"
    return assemble([replace(part, source=source) for part in parts], first, last)


def energy_charts_prices(
    service: Service, zone: str, first_year: int, last_year: int, progress: Progress = no_progress
) -> Download:
    """All years in one request, since few are allowed; year by year if that one is refused."""
    _check(zone, first_year, last_year)
    notes = set()

    def years(first: int, last: int, share: float) -> list[Series]:
        query = {"bzn": zone, "start": f"{first - 1}-12-31", "end": f"{last + 1}-01-01"}
        try:
            body = fetch(service, query, progress, share)
        except RefusedError as error:
            if error.status == 404:
                return []
            raise
        reply = json_reply(service, body)
        prices, stamps = reply.get("price"), reply.get("unix_seconds")
        if not (isinstance(prices, list) and stamps and set(map(type, prices)) - {type(None)}):
            return []
        if reply.get("deprecated"):
            notes.add(f"{service.name} will withdraw this service. Look for a newer h2desk.")
        series = read_reply(reply_source(service, body), kind="price", column="price")
        return [replace(series, licence=str(reply.get("license_info") or service.terms))]

    try:
        parts = years(first_year, last_year, 0)
    except RefusedError as error:
        if first_year == last_year or error.status not in (400, 413, 422, 500, 502, 504):
            raise
        each = range(first_year, last_year + 1)
        parts = [part for n, y in enumerate(each) for part in years(y, y, n / len(each))]
    download = _assemble(service, parts, zone, first_year, last_year)
    return replace(download, notes=[*download.notes, *notes])


def entsoe_prices(
    service: Service,
    zone: str,
    first_year: int,
    last_year: int,
    token: str,
    progress: Progress = no_progress,
) -> Download:
    """The token goes to the service only: it is in no series and no message."""
    _check(zone, first_year, last_year)
    token = token.strip()
    if not re.fullmatch(r"[!-~]{8,200}", token):
        raise InputError("Enter your ENTSO-E token, as it shows in your account settings there.")
    start = first = datetime(first_year - 1, 12, 31, tzinfo=UTC)
    last = min(datetime(last_year + 1, 1, 2, tzinfo=UTC), datetime.now(UTC) + timedelta(days=2))
    last, parts = last.replace(minute=0, second=0, microsecond=0), []
    while start < last:
        end = min(start + _ENTSOE_WINDOW, last)
        try:
            share = (start - first) / (last - first)
            parts.append(_entsoe_window(service, zone, start, end, token, progress, share))
            # A reply that stops early is continued from where it stopped.
            start = parts[-1].end_utc if start < parts[-1].end_utc < end else end
        except NoDataError:
            start = end
        except InputError as error:
            raise InputError(str(error).replace(token, "(token)")) from None
    return _assemble(service, parts, zone, first_year, last_year)


def _entsoe_window(
    service: Service,
    zone: str,
    start: datetime,
    end: datetime,
    token: str,
    progress: Progress,
    share: float,
) -> Series:
    query = {
        "documentType": "A44",
        "in_Domain": ZONES[zone][1],
        "out_Domain": ZONES[zone][1],
        "periodStart": f"{start:%Y%m%d%H%M}",
        "periodEnd": f"{end:%Y%m%d%H%M}",
        "contract_MarketAgreement.type": "A01",
    }
    if zone in ("DE-LU", "AT"):  # These have a second auction beside the coupled one.
        query["classificationSequence_AttributeInstanceComponent.position"] = "1"
    source = reply_source(service, fetch(service, query, progress, share, token))
    coupled = "Sequence 1" if len(source.columns()) > 1 else None
    return replace(read_reply(source, kind="price", column=coupled), licence=service.terms)
