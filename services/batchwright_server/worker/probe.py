"""`GET /healthz` for a worker, which otherwise listens to nothing."""

from __future__ import annotations

import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from batchwright_server.startup import listen


def serve_probe(host: str, port: int, healthy: Callable[[], bool]) -> None:
    class Probe(BaseHTTPRequestHandler):
        timeout = 5

        def do_GET(self) -> None:
            status = HTTPStatus.OK if healthy() else HTTPStatus.SERVICE_UNAVAILABLE
            self.send_response(status if self.path == "/healthz" else HTTPStatus.NOT_FOUND)
            self.end_headers()

        def log_message(self, format: str, *args: Any) -> None:
            """Probes are too frequent to log."""

    server = ThreadingHTTPServer((host, port), Probe, bind_and_activate=False)
    server.socket.close()
    server.socket = listen(host, port)
    threading.Thread(target=server.serve_forever, name="probe", daemon=True).start()
