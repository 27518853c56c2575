"""A loopback proxy that tunnels to this machine only."""

import select
import socket
import threading
from base64 import b64encode
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import urlsplit


@contextmanager
def loopback_proxy(sign_in="", status=None):
    """`sign_in` is the user:password that it asks for. With `status` it refuses everything."""
    state = SimpleNamespace(address="", requests=[])

    class Handler(BaseHTTPRequestHandler):
        def is_refused(self):
            state.requests.append(f"{self.requestline}\n{self.headers}")
            wanted = f"Basic {b64encode(sign_in.encode()).decode()}"
            is_stranger = sign_in and self.headers["Proxy-Authorization"] != wanted
            if status or is_stranger:
                self.send_error(status or 407)
            return status or is_stranger

        def do_CONNECT(self):
            if not self.is_refused():
                self.send_response(200)
                self.end_headers()
                self.relay(urlsplit(f"//{self.path}").port)

        def do_GET(self):
            if not self.is_refused():
                self.relay(urlsplit(self.path).port, f"{self.requestline}\r\n{self.headers}")

        def relay(self, port, head=""):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as far:
                far.sendall(head.encode())
                other = {far: self.connection, self.connection: far}
                while ready := select.select(list(other), [], [], 20)[0]:
                    if not (data := ready[0].recv(65536)):
                        return
                    other[ready[0]].sendall(data)

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        state.address = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield state
        finally:
            server.shutdown()
