"""HTTP that waits out a restarting or busy server. Every request sent here is safe to repeat."""

from __future__ import annotations

import logging
import time
from typing import Any

import httpx

from batchwright.client.model import Refused, Unreachable

log = logging.getLogger("batchwright.client")
FIRST_PAUSE = 0.1
TRY_AGAIN = (429, 502, 503, 504)
LOOPBACK = ("localhost", "127.0.0.1", "::1")


class Transport:
    """Sends requests to one server, and repeats them while it is away or busy."""

    def __init__(self, url: str, key: str | None, patience: float) -> None:
        try:
            base = httpx.URL(url)
        except httpx.InvalidURL:
            base = httpx.URL()
        if base.scheme not in ("http", "https") or not base.host:
            raise ValueError(f"{url!r} is no server's address. Write it as http://host:port.")
        if key and not (key.isascii() and key.isprintable()):
            raise ValueError("The API key holds characters that no key has. Copy it again.")
        self.patience = patience
        self.http = httpx.Client(
            base_url=base,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=httpx.Timeout(60, connect=5),
            # A proxy named in the environment cannot reach this machine's loopback.
            trust_env=base.host not in LOOPBACK,
        )

    def send(self, method: str, path: str, stream: bool = False, **parts: Any) -> httpx.Response:
        deadline, pause = time.monotonic() + self.patience, FIRST_PAUSE
        while True:
            try:
                request = self.http.build_request(method, path, **parts)
                reply = self.http.send(request, stream=stream)
                if reply.is_success:
                    return reply
                refusal = read_refusal(reply)
                if reply.status_code not in TRY_AGAIN:
                    raise refusal
                trouble, asked = str(refusal), reply.headers.get("Retry-After", "")
            except httpx.TransportError as error:
                trouble, asked = str(error) or type(error).__name__, ""
            left, server = deadline - time.monotonic(), self.http.base_url.netloc.decode()
            if left <= 0:
                raise Unreachable(f"The server at {server} cannot be used: {trouble}")
            if pause == FIRST_PAUSE:
                log.warning("Waiting up to %.0f s for the server at %s: %s", left, server, trouble)
            time.sleep(min(int(asked) if asked.isdecimal() else pause, left))
            pause = min(2 * pause, 5)


def read_refusal(reply: httpx.Response) -> Refused:
    reply.read()
    try:
        return Refused(reply.status_code, list(reply.json()["errors"]))
    except (ValueError, KeyError, TypeError):
        message = f"HTTP {reply.status_code} {reply.reason_phrase}, not in Batchwright's words."
        return Refused(reply.status_code, [{"path": "", "code": "http", "message": message}])
