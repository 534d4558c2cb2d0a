"""A job's progress as server-sent events."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress

from flask import Response

from batchwright_server.api import schemas
from batchwright_server.api.context import ApiContext, context
from batchwright_server.api.lookup import find_job
from batchwright_server.api.routes import OF_A_JOB
from batchwright_server.api.routing import RouteGroup
from batchwright_server.jobs.model import FINAL_STATES, JSON
from batchwright_server.jobs.records import StoredEvent
from batchwright_server.jobs.store import StoreError

routes = RouteGroup("events", __name__, "Jobs")
MEDIA_TYPE = "text/event-stream"
# Only a write shows that a client has gone, so a quiet stream writes a comment this often.
QUIET_SECONDS = 2.0


@routes.route("GET", "/v1/jobs/<job_id>/events", {200: {MEDIA_TYPE: {}}, 204: {}}, (*OF_A_JOB, 422))
@routes.parameters(schemas.EventHeaders, "headers")
def get_events(headers: JSON, job_id: str) -> Response:
    """Follow a job as server-sent events

    `state` and `progress` events, until the final state. If the stream closes sooner, connect
    again with `Last-Event-ID`. 204 means that there will be no more.
    """
    api, job = context(), find_job(job_id)
    backlog = api.jobs.events(job_id, headers["after"])
    ended = job["state"] in FINAL_STATES
    if ended and not backlog:
        return Response(status=204)
    body = follow(api, job_id, backlog, headers["after"])
    return Response(body, mimetype=MEDIA_TYPE, headers={"X-Accel-Buffering": "no"})


def follow(api: ApiContext, job_id: str, events: list[StoredEvent], after: int) -> Iterator[str]:
    yield "retry: 1000\n\n" + "".join(map(encode, events))
    # With every stream thread taken, the client has its backlog and comes back in a second.
    if not api.free_streams.acquire(blocking=False):
        return
    try:
        with suppress(StoreError):
            while api.serving() and not (events and events[-1].data["state"] in FINAL_STATES):
                after = events[-1].number if events else after
                job = api.jobs.get(job_id)
                events = api.jobs.events(job_id, after, QUIET_SECONDS) if job else []
                if not events and (not job or job["state"] in FINAL_STATES):
                    return
                yield "".join(map(encode, events)) or ":\n\n"
    finally:
        api.free_streams.release()


def encode(event: StoredEvent) -> str:
    return f"id: {event.number}\nevent: {event.kind}\ndata: {json.dumps(event.data)}\n\n"
