"""The services, their terms and their limits, and polite requests to them."""

import json
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from h2desk import __version__
from h2desk.common import Progress
from h2desk.errors import InputError
from h2desk.project.series import Series
from h2desk.series.gaps import join
from h2desk.series.importing import Answers, Source, limits
from h2desk.series.importing.files import open_sheets
from h2desk.series.importing.reader import naming


@dataclass(frozen=True)
class Service:
    name: str
    url: str
    terms: str
    calls_per_minute: int
    retries: int = 2
    timeout_seconds: float = 120


SERVICES = {
    "energy_charts": Service(
        "Energy-Charts",
        "https://api.energy-charts.info/price",
        "CC BY 4.0 (Bundesnetzagentur | SMARD.de) for some zones; private and internal use only "
        "for the others. The licence in the reply decides, and is stored with the series.",
        calls_per_minute=2,
    ),
    "entsoe": Service(
        "ENTSO-E",
        "https://web-api.tp.entsoe.eu/api",
        "Terms of use of the ENTSO-E Transparency Platform.",
        calls_per_minute=200,
        retries=0,  # Its ban lasts ten minutes.
    ),
    "pvgis": Service(
        "PVGIS",
        "https://re.jrc.ec.europa.eu/api/v5_3/seriescalc",
        "PVGIS © European Union. Check its terms before passing the data on.",
        calls_per_minute=60,
    ),
    "open_meteo": Service(
        "Open-Meteo",
        "https://archive-api.open-meteo.com/v1/archive",
        "CC BY 4.0 (Open-Meteo.com). The free service is for non-commercial use only; "
        "commercial use needs a subscription key.",
        calls_per_minute=100,
    ),
    "open_meteo_subscription": Service(
        "Open-Meteo",
        "https://customer-archive-api.open-meteo.com/v1/archive",
        "CC BY 4.0 (Open-Meteo.com), downloaded under a subscription.",
        calls_per_minute=100,
    ),
}

_BUSY = (429, 503, 529)
_LONGEST_WAIT_SECONDS = 120
_calls: defaultdict[str, list[float]] = defaultdict(list)


@dataclass(frozen=True)
class Download:
    series: Series
    notes: list[str]


class RefusedError(InputError):
    """The service answered with an error status."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


def check_years(first_year: int, last_year: int, earliest: int, latest: int) -> None:
    if not earliest <= first_year <= last_year <= latest:
        raise InputError(f"Pick years from {earliest} to {latest}, the earlier one first.")


def fetch(
    service: Service,
    query: Mapping[str, Any],
    progress: Progress,
    share: float = 0,
    token: str = "",
) -> bytes:
    """The body of a reply. Waits where the service's limit asks for it."""
    request = Request(
        f"{service.url}?{urlencode(query)}", headers={"User-Agent": f"h2desk/{__version__}"}
    )
    if token:  # In a header that no redirect carries on, it stays out of addresses and logs.
        request.add_unredirected_header("SECURITY_TOKEN", token)
    calls, retries, pause = _calls[service.url], service.retries, 0.0
    while True:
        if len(calls) >= service.calls_per_minute:
            pause = max(pause, calls[-service.calls_per_minute] + 60 - time.monotonic())
        if pause > 0:
            progress(share, f"Waiting {pause:.0f} s, as {service.name} limits its requests")
            time.sleep(pause)
        progress(share, f"Downloading from {service.name}")
        calls.append(time.monotonic())
        try:
            with urlopen(request, timeout=service.timeout_seconds) as reply:
                body: bytes = reply.read(limits.LARGEST_BYTES + 1)
                limits.check_bytes(len(body), f"The reply of {service.name} is")
                if reply.length:
                    raise HTTPException("the reply was cut short")
                return body
        except HTTPError as error:
            asked = error.headers.get("Retry-After", "")
            pause = float(asked) if asked.isdecimal() else 30
            if error.code not in _BUSY or not retries or pause > _LONGEST_WAIT_SECONDS:
                raise RefusedError(_refusal(service, error), error.code) from None
            retries -= 1
        except (OSError, HTTPException) as error:
            raise InputError(
                f"{service.name} could not be reached ({getattr(error, 'reason', error)}). Check "
                "the connection and try again in ten minutes, or download a file and import it."
            ) from None


def _refusal(service: Service, error: HTTPError) -> str:
    if error.code in _BUSY:
        return f"{service.name} is busy or has had too many requests. Try again in ten minutes."
    if error.code in (401, 403):
        return f"{service.name} refused access. Check the token or key, if it needs one."
    try:
        text = error.read(20_000).decode(errors="replace")
        if "<text>" in text:
            reason = text.partition("<text>")[2].partition("</text>")[0]
        else:
            reply = json.loads(text)
            reason = reply.get("message") or reply.get("reason") or reply.get("detail")
    except (OSError, HTTPException, ValueError, AttributeError):
        reason = None
    remedy = "Try again later." if error.code >= 500 else "Check the place and the years."
    told = f": {str(reason)[:300].rstrip('.')}" if reason else ""
    return f"{service.name} answered with error {error.code}{told}. {remedy}"


def json_reply(service: Service, body: bytes) -> dict[str, Any]:
    try:
        reply = json.loads(body)
    except (ValueError, RecursionError):
        reply = None
    if not isinstance(reply, dict):
        raise InputError(f"{service.name} sent something other than data. Try again later.")
    return reply


def reply_source(service: Service, body: bytes) -> Source:
    with naming(service.name):
        return Source(service.name, open_sheets(body))


def read_reply(source: Source, **answers: Any) -> Series:
    """The series in a reply, with its gaps left for the analyst to decide on."""
    reading = source.read(Answers(gaps="keep", **answers))
    if questions := reading.findings.questions:
        raise InputError(f"{source.name} sent a reply that cannot be used. {questions[0].text}")
    return reading.series()


def assemble(parts: list[Series], first_year: int, last_year: int) -> Download:
    """The replies as one series, with a note if it falls short of the years asked for."""
    series = reduce(join, parts)
    start, end = series.start_utc, series.end_utc
    whole = (start.year, start.month, start.day) <= (first_year, 1, 1) and (
        (end.year, end.month, end.day) >= (last_year, 12, 31)
    )
    short = f"The service has data only from {start:%Y-%m-%d} to {end:%Y-%m-%d}."
    return Download(series, [] if whole else [short])
