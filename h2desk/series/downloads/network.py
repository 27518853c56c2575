"""The way to a service: the proxy, the system's certificates, and why a connection failed."""

import base64
import re
import ssl
from dataclasses import dataclass, field
from http.client import HTTPResponse
from urllib.error import HTTPError
from urllib.parse import unquote, urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, Request, build_opener

from h2desk.errors import InputError

_PROXY_FORM = "Give the proxy as host:port, such as proxy.example.com:8080."
_ASK_FOR_PROXY = "If your network needs a proxy, enter it in the download dialog."


@dataclass(frozen=True)
class Proxy:
    address: str
    """As host:port."""
    user: str = ""
    password: str = field(default="", repr=False)

    @classmethod
    def parse(cls, text: str, user: str = "", password: str = "") -> "Proxy":
        """From what a browser's settings show. No message repeats it: it can hold a password."""
        text = text.strip().removeprefix("PROXY ").strip()
        try:
            parts = urlsplit(text if "://" in text else f"http://{text}")
            host, port = parts.hostname or "", parts.port
            host.encode("idna")
        except ValueError:
            raise InputError(_PROXY_FORM) from None
        if parts.path.strip("/"):
            raise InputError(
                "This looks like the address of a set-up script (PAC), which h2desk cannot run. "
                "Open it in a browser and enter the host:port that follows the word PROXY."
            )
        if parts.scheme != "http":
            raise InputError(f"Only HTTP proxies can be used. {_PROXY_FORM}")
        if not (port and re.fullmatch(r"[\w.:-]+", host)):
            raise InputError(_PROXY_FORM)
        return cls(
            f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
            user.strip() or unquote(parts.username or ""),
            password or unquote(parts.password or ""),
        )


def connect(request: Request, proxy: Proxy | None, timeout_seconds: float) -> HTTPResponse:
    """Through `proxy`, or else as the system's settings say."""
    import truststore

    secure = HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    opener = build_opener(secure, _Through(proxy) if proxy else ProxyHandler())
    reply: HTTPResponse = opener.open(request, timeout=timeout_seconds)
    return reply


class _Through(ProxyHandler):
    """Unlike its base, this also holds for hosts that the system reaches directly."""

    def __init__(self, proxy: Proxy) -> None:
        super().__init__(dict.fromkeys(("http", "https"), proxy.address))
        self._proxy = proxy

    def proxy_open(self, request: Request, address: str, scheme: str) -> None:
        if self._proxy.user:
            pair = base64.b64encode(f"{self._proxy.user}:{self._proxy.password}".encode())
            request.add_unredirected_header("Proxy-Authorization", f"Basic {pair.decode()}")
        request.set_proxy(address, "http")


def cause_of(error: Exception) -> object:
    return getattr(error, "reason", None) or error


def network_fault(name: str, error: Exception, proxy: Proxy | None) -> str | None:
    """The message for a proxy's refusal or a bad certificate, which no second try would mend."""
    cause = cause_of(error)
    # For an encrypted address, the proxy's status comes only as text.
    tunnel = re.match(r"Tunnel connection failed: (4\d\d)", str(cause))
    if (tunnel and tunnel[1] == "407") or (isinstance(error, HTTPError) and error.code == 407):
        if proxy and proxy.user:
            return (
                f"The proxy {proxy.address} did not accept the user name and password (error "
                "407). Check them in the download dialog. If it takes only a Windows sign-in, "
                "download a file in your browser and import it."
            )
        return (
            "Your network's proxy asks for a user name and password (error 407). Enter them with "
            "the proxy in the download dialog, or download a file in your browser and import it."
        )
    if tunnel:
        return (
            f"Your network's proxy does not allow connections to {name} (error {tunnel[1]}). Ask "
            "your IT department to allow them, or download a file elsewhere and import it."
        )
    if isinstance(cause, ssl.SSLCertVerificationError):
        reason = str(getattr(cause, "verify_message", None) or cause).rstrip(".")
        return (
            f"This computer does not trust the certificate shown for {name} ({reason}). Check "
            "the computer's date. If your network inspects encrypted traffic, ask your IT "
            "department to add its certificate to the system's store."
        )
    return None


def unreachable(name: str, error: Exception, proxy: Proxy | None) -> str:
    """The message for a connection that could not be made, or that broke."""
    cause = cause_of(error)
    reason = getattr(cause, "strerror", None) or cause
    if proxy:
        return (
            f"{name} could not be reached through the proxy {proxy.address} ({reason}). Check the "
            "proxy in the download dialog, or empty it to use the system's settings."
        )
    return (
        f"{name} could not be reached ({reason}). Check the connection and try again, or download "
        f"a file and import it. {_ASK_FOR_PROXY}"
    )
