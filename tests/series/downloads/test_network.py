from dataclasses import replace

import pytest
import trustme
import truststore

from h2desk.errors import InputError
from h2desk.series.downloads import services
from h2desk.series.downloads.network import Proxy
from h2desk.series.downloads.services import SERVICES, fetch
from support.proxy import loopback_proxy
from support.services import loopback_services


@pytest.fixture
def authority(monkeypatch):
    """Stands in for a certificate that was added to the system's store."""
    authority, make = trustme.CA(), truststore.SSLContext

    def context(protocol):
        authority.configure_trust(made := make(protocol))
        return made

    monkeypatch.setattr(truststore, "SSLContext", context)
    return authority


@pytest.fixture(params=["https", "http"])
def server(request, monkeypatch, authority):
    certificate = authority.issue_cert("127.0.0.1") if request.param == "https" else None
    with loopback_services(monkeypatch, certificate) as state:
        state.reply = lambda query: "prices"
        yield state


def get(proxy=None):
    service = replace(SERVICES["entsoe"], proxy=proxy)
    return fetch(service, {"zone": "NL"}, lambda *_: None, token="my-token")


def test_a_certificate_in_the_store_is_trusted(server):
    assert get() == b"prices"


@pytest.mark.parametrize(("is_known", "host"), [(False, "127.0.0.1"), (True, "other.invalid")])
def test_a_bad_certificate_is_named_and_gets_no_request(monkeypatch, authority, is_known, host):
    certificate = (authority if is_known else trustme.CA()).issue_cert(host)
    with (
        loopback_services(monkeypatch, certificate) as server,
        pytest.raises(InputError, match=r"not trust the certificate .*system's store") as caught,
    ):
        get()
    assert "ten minutes" not in str(caught.value) and not server.queries


def test_an_entered_proxy_signs_in_also_on_later_tries(server, monkeypatch):
    monkeypatch.setattr(services, "_FIRST_WAIT_SECONDS", 0)
    server.reply = lambda query: (503, "", {}) if len(server.queries) < 3 else "prices"
    with loopback_proxy(r"corp\ann:p@ss:/é") as proxy:
        assert get(Proxy.parse(proxy.address, r"corp\ann", "p@ss:/é")) == b"prices"
    assert len(proxy.requests) == 3 and server.queries == [{"zone": "NL"}] * 3
    if SERVICES["entsoe"].url.startswith("https"):
        assert all(seen.startswith("CONNECT") and "my-token" not in seen for seen in proxy.requests)
        assert not any("Proxy-Authorization" in headers for headers in server.headers)


@pytest.mark.parametrize(
    ("user", "message"), [("", "asks for a user name and password"), ("ann", "did not accept")]
)
def test_a_proxy_that_wants_a_sign_in_is_named(server, user, message):
    with loopback_proxy("ann:right") as proxy, pytest.raises(InputError, match=message) as caught:
        get(Proxy.parse(proxy.address, user, "wrong"))
    assert "wrong" not in str(caught.value) and len(proxy.requests) == 1


def test_the_proxy_of_the_system_is_used_when_none_is_entered(server, monkeypatch):
    with loopback_proxy("ann:right") as proxy:
        for name, value in {"no": "", "http": proxy.address, "https": proxy.address}.items():
            monkeypatch.setenv(f"{name}_proxy", value)
        with pytest.raises(InputError, match="proxy asks for a user name"):
            get()


@pytest.mark.parametrize("server", ["https"], indirect=True)
def test_a_proxy_that_blocks_the_service_or_has_gone_is_named(server):
    with loopback_proxy(status=403) as proxy, pytest.raises(InputError, match="does not allow"):
        get(Proxy.parse(proxy.address))
    with pytest.raises(InputError, match=f"through the proxy {proxy.address}"):
        get(Proxy.parse(proxy.address))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" Proxy.example.com:8080 ", Proxy("proxy.example.com:8080")),
        ("PROXY gate:3128", Proxy("gate:3128")),
        ("http://ann:p%40ss@gate:80/", Proxy("gate:80", "ann", "p@ss")),
        ("[::1]:3128", Proxy("[::1]:3128")),
    ],
)
def test_a_proxy_is_read_as_people_write_it(text, expected):
    assert Proxy.parse(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("http://gate/proxy.pac", "PAC"),
        ("socks5://gate:1080", "Only HTTP"),
        *((text, "host:port") for text in ("gate", "gate:x", "a b:80", ":80", "a..b:80", "[:80")),
    ],
)
def test_a_proxy_that_cannot_work_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Proxy.parse(text)
