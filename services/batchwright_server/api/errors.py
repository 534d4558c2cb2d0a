"""Every refusal, as `application/problem+json` (RFC 9457)."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from batchwright.problem.errors import Finding, ProblemError
from batchwright_server.jobs.store import StoreError

log = logging.getLogger(__name__)
MEDIA_TYPE = "application/problem+json"
STATUS_OF_CODE = {"syntax": 400, "too_large": 413, "unsupported_format": 415}


class Refusal(Exception):
    """A request that is answered with an error status and one message."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        self.status = status
        self.finding = Finding("", code, message)
        self.headers = headers


def reply(status: int, errors: Sequence[Finding], headers: Any = None) -> Response:
    more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": f"{errors[0]}{more}",
        "errors": [error.to_dict() for error in errors],
    }
    return Response(json.dumps(body), status, headers, content_type=MEDIA_TYPE)


def on_refusal(refusal: Refusal) -> Response:
    return reply(refusal.status, [refusal.finding], refusal.headers)


def on_bad_problem(error: ProblemError) -> Response:
    first = error.errors[0]
    return reply(422 if first.path else STATUS_OF_CODE.get(first.code, 422), error.errors)


def on_http_error(error: HTTPException) -> Response:
    status = error.code or 500
    finding = Finding("", HTTPStatus(status).name.lower(), error.description or error.name)
    headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    return reply(status, [finding], headers)


def on_store_error(error: StoreError) -> Response:
    log.warning("the store failed a request: %s", error, extra=job_of_request())
    advice = "The job store is down or full. Try again shortly."
    return reply(503, [Finding("", "store_unavailable", advice)], {"Retry-After": "2"})


def on_bug(error: Exception) -> Response:
    log.error("%s %s failed", request.method, request.path, exc_info=error, extra=job_of_request())
    return reply(500, [Finding("", "internal_error", "The server failed. Its log says where.")])


def job_of_request() -> dict[str, Any]:
    return {"job_id": (request.view_args or {}).get("job_id")}


def register(app: Flask) -> None:
    app.register_error_handler(Refusal, on_refusal)
    app.register_error_handler(ProblemError, on_bad_problem)
    app.register_error_handler(HTTPException, on_http_error)
    app.register_error_handler(StoreError, on_store_error)
    app.register_error_handler(Exception, on_bug)
