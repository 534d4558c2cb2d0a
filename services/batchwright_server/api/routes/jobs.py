"""Submitting, finding, stopping and removing jobs."""

from __future__ import annotations

import logging
import time
from dataclasses import replace

from flask import Response

from batchwright.formats.documents.source import Source, within
from batchwright.formats.tables.typed_time import read_now
from batchwright.problem.errors import Finding, ProblemError
from batchwright.replanning import replan_document
from batchwright_server.api import schemas
from batchwright_server.api.access import caller, require_owner
from batchwright_server.api.admission import accept
from batchwright_server.api.bodies import form_value, is_upload, pointing, read_object, read_source
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.api.lookup import find_job, find_problem, find_result
from batchwright_server.api.routes import BAD_BODY, GUARDED, OF_A_JOB
from batchwright_server.api.routing import RouteGroup, as_json, problem_body, replan_body
from batchwright_server.jobs.model import JSON

log = logging.getLogger(__name__)
routes = RouteGroup("jobs", __name__, "Jobs")
STOP_WAIT_SECONDS = 5.0
JOB = as_json(schemas.JobRecordSchema)
ACCEPTED = {202: as_json(schemas.AcceptedJobSchema)}


@routes.route("POST", "/v1/jobs", ACCEPTED, (*GUARDED, *BAD_BODY, 429), requestBody=problem_body())
@routes.parameters(schemas.SubmitQuery, "query")
@routes.parameters(schemas.SubmitHeaders, "headers")
def submit(query: JSON, headers: JSON) -> Response:
    """Submit a problem

    Options in the query win over those in the problem. The job is stored before the reply.
    """
    return accept(read_source(), query, **headers)


@routes.route("GET", "/v1/jobs", {200: as_json(schemas.JobPageSchema)}, (*GUARDED, 422))
@routes.parameters(schemas.ListQuery, "query")
def list_jobs(query: JSON) -> JSON:
    """List jobs, newest first"""
    before = int(query.pop("cursor")) if "cursor" in query else None
    jobs, more = context().jobs.page(before=before, **query)
    return {"jobs": jobs, "next_cursor": None if more is None else str(more)}


@routes.route("GET", "/v1/jobs/<job_id>", {200: JOB}, OF_A_JOB)
def get_job(job_id: str) -> JSON:
    """Get a job"""
    return find_job(job_id)


@routes.route("POST", "/v1/jobs/<job_id>/stop", {200: JOB, 202: JOB}, OF_A_JOB)
def stop_job(job_id: str) -> tuple[JSON, int]:
    """Stop a job

    A running job finishes with its best schedule, and a queued one is cancelled.
    202 means that its worker has not answered yet; the job will still end.
    """
    require_owner(find_job(job_id))
    context().jobs.stop(job_id)
    log.info("asked to stop", extra={"job_id": job_id, "key": caller()})
    deadline = time.monotonic() + STOP_WAIT_SECONDS
    while (job := find_job(job_id))["stopping"] and time.monotonic() < deadline:
        time.sleep(0.05)
    return job, 202 if job["stopping"] else 200


@routes.route("DELETE", "/v1/jobs/<job_id>", {204: {}}, OF_A_JOB)
def delete_job(job_id: str) -> tuple[str, int]:
    """Stop a job and remove it"""
    require_owner(find_job(job_id))
    context().jobs.delete(job_id)
    log.info("deleted", extra={"job_id": job_id, "key": caller()})
    return "", 204


@routes.route(
    "POST",
    "/v1/jobs/<job_id>/replan",
    ACCEPTED,
    (*OF_A_JOB, *BAD_BODY, 409, 429),
    requestBody=replan_body(),
)
@routes.parameters(schemas.SubmitQuery, "query")
@routes.parameters(schemas.SubmitHeaders, "headers")
def replan_job(query: JSON, headers: JSON, job_id: str) -> Response:
    """Make a new job from this one's schedule

    What began before `now` stays as it was, and nothing new is put before it.
    """
    job = find_job(job_id)
    body, file = read_replan()
    result = find_result(job)
    if result["objective"] is None:
        raise Refusal(409, "no_schedule", "The job has no schedule to plan on from.")
    problem = find_problem(job) if body.get("problem") is None else body["problem"]
    move_cost = 0 if body.get("move_cost") is None else body["move_cost"]
    with pointing(into_replan_body):
        document = replan_document(problem, result, read_now(body["now"], problem), move_cost)
        return accept(replace(file, document=document), query, parent=job_id, **headers)


def read_replan() -> tuple[JSON, Source]:
    """The request as its JSON form has it, and the file that the problem came in, if any."""
    if not is_upload():
        return read_object(["now"], ["problem", "move_cost"]), Source({})
    fields = ("now", "move_cost")
    file, body = read_source(besides=fields), {name: form_value(name) for name in fields}
    if body["now"] is None:
        raise ProblemError([Finding("/now", "missing", 'the field "now" is missing; add it.')])

    def places(path: str) -> str | None:
        """No line of the file is at fault for `now` or for the old schedule."""
        return file.places(path) if path and not within(path, "/replan") else None

    return {**body, "problem": file.document}, replace(file, places=places)


def into_replan_body(path: str) -> str:
    if path in ("/replan/now", "/replan/move_cost"):
        return path.removeprefix("/replan")
    # The old schedule is in no part of the body: what it does not fit is the changed problem.
    return "/problem" if path.startswith("/replan") else f"/problem{path}"
