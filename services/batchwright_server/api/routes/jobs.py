"""Submitting, finding, stopping and removing jobs."""

from __future__ import annotations

import logging
import time

from flask import Response

from batchwright_server.api import schemas
from batchwright_server.api.access import caller, require_owner
from batchwright_server.api.admission import accept
from batchwright_server.api.bodies import read_source
from batchwright_server.api.context import context
from batchwright_server.api.lookup import find_job
from batchwright_server.api.routes import BAD_BODY, GUARDED, OF_A_JOB
from batchwright_server.api.routing import RouteGroup, as_json, problem_body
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
