"""A loopback stand-in for the download services, and replies in their formats."""

import json
import ssl
import threading
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit
from uuid import uuid4

from h2desk.series.downloads.services import SERVICES


@contextmanager
def loopback_services(monkeypatch, certificate=None):
    """Point every service at a local server, whose `reply(query)` the test sets.

    A reply is a body, or a status, a body and headers. None drops the connection. With a
    `certificate` from trustme, the server speaks HTTPS.
    """
    state = SimpleNamespace(reply=None, queries=[], headers=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.queries.append(dict(parse_qsl(urlsplit(self.path).query)))
            state.headers.append(self.headers)
            reply = state.reply(state.queries[-1])
            if reply is None:
                return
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
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            certificate.configure_cert(context)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        scheme = "https" if certificate else "http"
        for key, service in SERVICES.items():
            url = f"{scheme}://127.0.0.1:{server.server_port}/{uuid4()}"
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
    """A period is its start, hours, step in minutes, a price by position and maybe a currency."""
    series = ""
    for start, hours, minutes, prices, *own in periods:
        points = "".join(
            f"<Point><position>{n}</position><price.amount>{price}</price.amount></Point>"
            for n, price in prices.items()
        )
        series += (
            f"<TimeSeries><currency_Unit.name>{own[0] if own else 'EUR'}</currency_Unit.name>"
            f"<curveType>{curve}</curveType>"
            f"<Period><timeInterval><start>{start:%Y-%m-%dT%H:%MZ}</start>"
            f"<end>{start + timedelta(hours=hours):%Y-%m-%dT%H:%MZ}</end></timeInterval>"
            f"<resolution>PT{minutes}M</resolution>{points}</Period></TimeSeries>"
        )
    return f'<Publication_MarketDocument xmlns="urn:test">{series}</Publication_MarketDocument>'


def entsoe_reply(query, foreign=None):
    """40 EUR for the hours asked for, but 200 within `foreign`: a currency, a start and an end."""
    start, end = (datetime.strptime(query[k], "%Y%m%d%H%M") for k in ("periodStart", "periodEnd"))
    currency, *span = foreign or ("EUR", start, start)
    edges = [start, *(min(max(edge, start), end) for edge in span), end]
    periods = [
        (first, (last - first) // timedelta(hours=1), 60, {1: price}, unit)
        for (first, last), price, unit in zip(
            pairwise(edges), (40, 200, 40), ("EUR", currency, "EUR"), strict=True
        )
        if first < last
    ]
    return entsoe_document(*periods)


def entsoe_refusal(text):
    return (
        "<Acknowledgement_MarketDocument><Reason><code>999</code>"
        f"<text>{text}</text></Reason></Acknowledgement_MarketDocument>"
    )
