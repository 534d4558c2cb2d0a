"""`GET /healthz` and `/readyz` for a worker, which otherwise listens to nothing."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from batchwright_server.startup import listen


def serve_probes(host: str, port: int, probes: Mapping[str, Callable[[], str | None]]) -> None:
    """Answer each path with 200, or with 503 and the reason that its function gives."""

    class ProbeHandler(BaseHTTPRequestHandler):
        """Answers one probe."""

        timeout = 5

        def do_GET(self) -> None:
            probe = probes.get(self.path.partition("?")[0])
            if probe is None:
                status, text = HTTPStatus.NOT_FOUND, f"Ask for {' or '.join(probes)}."
            elif reason := probe():
                status, text = HTTPStatus.SERVICE_UNAVAILABLE, reason
            else:
                status, text = HTTPStatus.OK, "ok"
            self.send_response(status)
            self.send_header("Content-Type", "text/plain; charset=utf-8")
            self.end_headers()
            self.wfile.write(f"{text}\n".encode())

        def log_message(self, format: str, *args: Any) -> None:
            """Probes are too frequent to log."""

    server = ThreadingHTTPServer((host, port), ProbeHandler, bind_and_activate=False)
    server.socket.close()
    server.socket = listen(host, port)
    threading.Thread(target=server.serve_forever, name="probe", daemon=True).start()
