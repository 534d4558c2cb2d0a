"""The image's health check. It cannot know whether the API or a worker runs, so it asks both."""

import os
import sys
from http.client import HTTPConnection, HTTPException


def healthy(port: str) -> bool:
    # Not urllib, which would send the request to the container's proxy.
    host = "::1" if os.environ["BATCHWRIGHT_HOST"] == "::" else "127.0.0.1"
    connection = HTTPConnection(host, int(port), timeout=4)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


ports = {os.environ[name] for name in ("BATCHWRIGHT_PORT", "BATCHWRIGHT_PROBE_PORT")}
sys.exit(0 if any(healthy(port) for port in ports if port) else 1)
