"""A loopback stand-in for the download services, and replies in their formats."""

import json
import threading
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit
from uuid import uuid4

from h2desk.series.downloads.services import SERVICES


@contextmanager
def loopback_services(monkeypatch):
    """Point every service at a local server, whose `reply(query)` the test sets.

    A reply is a body, or a status, a body and headers.
    """
    state = SimpleNamespace(reply=None, queries=[], headers=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.queries.append(dict(parse_qsl(urlsplit(self.path).query)))
            state.headers.append(self.headers)
            reply = state.reply(state.queries[-1])
            status, body, headers = reply if isinstance(reply, tuple) else (200, reply, {})
            body = (body if isinstance(body, str) else json.dumps(body)).encode()
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *args):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        for key, service in SERVICES.items():
            url = f"http://127.0.0.1:{server.server_port}/{uuid4()}"
            monkeypatch.setitem(SERVICES, key, replace(service, url=url, timeout_seconds=20))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield state
        finally:
            server.shutdown()


def energy_charts_reply(query, price=50.0):
    """Every hour of the days asked for."""
    start, end = (
        int(datetime.fromisoformat(f"{query[k]}T00Z").timestamp()) for k in ("start", "end")
    )
    stamps = list(range(start, end + 86400, 3600))
    return {
        "license_info": "CC BY 4.0 from a test",
        "unix_seconds": stamps,
        "price": [price] * len(stamps),
        "unit": "EUR / MWh",
        "deprecated": False,
    }


def entsoe_document(*periods, curve="A03"):
    """Each period is its start, its hours, its step in minutes and a price by position."""
    series = ""
    for start, hours, minutes, prices in periods:
        points = "".join(
            f"<Point><position>{n}</position><price.amount>{price}</price.amount></Point>"
            for n, price in prices.items()
        )
        series += (
            f"<TimeSeries><currency_Unit.name>EUR</currency_Unit.name><curveType>{curve}</curveType>"
            f"<Period><timeInterval><start>{start:%Y-%m-%dT%H:%MZ}</start>"
            f"<end>{start + timedelta(hours=hours):%Y-%m-%dT%H:%MZ}</end></timeInterval>"
            f"<resolution>PT{minutes}M</resolution>{points}</Period></TimeSeries>"
        )
    return f'<Publication_MarketDocument xmlns="urn:test">{series}</Publication_MarketDocument>'


def entsoe_refusal(text):
    return (
        "<Acknowledgement_MarketDocument><Reason><code>999</code>"
        f"<text>{text}</text></Reason></Acknowledgement_MarketDocument>"
    )
