"""The application factory."""

from __future__ import annotations

import time

from flask import Flask, Response, g, request

from batchwright_server import web
from batchwright_server.api import access, errors, turns
from batchwright_server.api.context import ApiContext, context
from batchwright_server.api.description import describe
from batchwright_server.api.prefix import under_forwarded_prefix
from batchwright_server.api.routes import events, jobs, operations, problems, replanning, results
from batchwright_server.settings import Settings

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
SAFE_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; "
    "frame-ancestors 'none'",
}


def create_app(settings: Settings) -> Flask:
    app = Flask("batchwright_server", static_folder=None)
    app.extensions["batchwright"] = ApiContext(settings)
    app.url_map.merge_slashes = False
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.before_request(start_clock)
    app.before_request(access.guard)
    app.after_request(finish)
    app.teardown_request(turns.end_turn)
    app.wsgi_app = under_forwarded_prefix(app.wsgi_app)  # type: ignore[method-assign, assignment]
    describe(
        app, [each.routes for each in (jobs, replanning, results, events, problems, operations)]
    )
    errors.register(app)
    web.register(app)
    return app


def start_clock() -> None:
    g.began = time.monotonic()


def finish(response: Response) -> Response:
    for name, value in SAFE_HEADERS.items():
        response.headers.setdefault(name, value)
    if request.path.startswith("/v1/"):
        response.headers.setdefault("Cache-Control", "no-store")
    # Labels come from a fixed set, so no client can make the series multiply.
    context().traffic.count(
        request.method if request.method in METHODS else "OTHER",
        request.url_rule.rule if request.url_rule else "unmatched",
        response.status_code,
        time.monotonic() - g.began,
    )
    return response
