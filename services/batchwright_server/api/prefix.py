"""Serving under a path, such as /planning, that a proxy takes off each request."""

from __future__ import annotations

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

# Only a plain path, so that no address made from it can lead to another host.
PLAIN_PATH = re.compile(r"(/[\w~-][\w.~-]*)+", re.ASCII)


def under_forwarded_prefix(app: WSGIApplication) -> WSGIApplication:
    """Have `request.script_root` be what X-Forwarded-Prefix says. It sways only its own reply."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        prefix = environ.get("HTTP_X_FORWARDED_PREFIX", "").rstrip("/")
        if PLAIN_PATH.fullmatch(prefix):
            environ["SCRIPT_NAME"] = prefix
        return app(environ, start_response)

    return serve
