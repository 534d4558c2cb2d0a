"""Whether this server takes a problem, and making a job of it if so."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace

from flask import Response, jsonify, request

from batchwright.formats.documents.source import Source
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.model import Problem
from batchwright.problem.reading import with_options
from batchwright.solving import preflight
from batchwright_server.api.access import caller
from batchwright_server.api.bodies import upload_name
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.jobs.model import JSON, Submission
from batchwright_server.jobs.records import KeyReused, QueueFull, QueueFullForKey
from batchwright_server.settings import Settings, variable
from batchwright_server.webhooks import is_allowed

log = logging.getLogger(__name__)


def admit(source: Source, query: JSON) -> Problem:
    """The problem with the query laid over it, if it is sound and within this server's limits."""
    options = {name: value for name, value in query.items() if name not in ("priority", "tag")}
    source = replace(source, document=with_job(source.document, query))
    problem, settings = with_options(source.problem(), **options), context().settings
    asked = (problem.document.get("options") or {}).get("time_limit")
    # A default is nobody's request, so it is fitted to the limit rather than refused.
    if asked is None and problem.options.time_limit > settings.max_time_limit:
        problem = with_options(problem, time_limit=settings.max_time_limit)
    try:
        refuse(past_limits(problem, settings))
        preflight(within_memory(problem))
    except ProblemError as error:
        raise ProblemError(map(source.locate, error.errors)) from None
    return problem


def within_memory(problem: Problem) -> Problem:
    """The problem with the memory limit that its job would get here."""
    return with_options(problem, memory_limit=context().settings.memory_for(problem.options))


def with_job(document: JSON, query: JSON) -> JSON:
    """The document with the query's job settings. What is malformed is left for the reader."""
    job = {} if document.get("job") is None else document["job"]
    if not isinstance(job, dict):
        return document
    tags = [] if job.get("tags") is None else job["tags"]
    changes = {"priority": query["priority"]} if "priority" in query else {}
    if query.get("tag") and isinstance(tags, list):
        changes["tags"] = tags + [tag for tag in query["tag"] if tag not in tags]
    return document | {"job": job | changes} if changes else document


def past_limits(problem: Problem, settings: Settings) -> Iterator[Finding]:
    for option, most in (
        ("time_limit", settings.max_time_limit),
        ("threads", settings.max_threads),
    ):
        if (getattr(problem.options, option) or 0) > most:
            message = f"this server allows at most {most:g}. Ask for less."
            yield Finding(f"/options/{option}", "limit", message)
    if problem.job.webhook and not is_allowed(problem.job.webhook, settings):
        yield Finding(
            "/job/webhook",
            "webhook_not_allowed",
            "this server calls only http or https URLs on hosts that its operator has listed in "
            f"{variable('webhook_hosts')}. Ask for this host to be added.",
        )


def accept(
    source: Source, query: JSON, idempotency_key: str | None = None, parent: str | None = None
) -> Response:
    """Queue a job and give its 202."""
    api, problem = context(), admit(source, query)
    read = problem.order_import.to_dict() if problem.order_import else None
    submission = Submission(
        problem.document,
        name=problem.name or upload_name(),
        time_limit=problem.options.time_limit,
        priority=problem.job.priority,
        tags=tuple(dict.fromkeys(problem.job.tags)),
        webhook=problem.job.webhook or None,
        owner=caller(),
        parent=parent,
        file_warnings=tuple(warning.to_dict() for warning in source.warnings),
        order_import=read,
    )
    most, most_per_key = api.settings.max_queue, api.settings.max_queue_per_key
    try:
        job, is_new = api.jobs.add(submission, most, idempotency_key, most_per_key)
    except QueueFull as full:
        message = f"The queue is at its limit of {most} jobs. Try again later."
        if isinstance(full, QueueFullForKey):
            message = (
                f"The key {caller()} is at its limit of {most_per_key} queued jobs. "
                "Try again when one of them has started."
            )
        raise Refusal(429, "queue_full", message, {"Retry-After": "5"}) from None
    except KeyReused:
        message = "This Idempotency-Key came before with another problem or options. Use a new key."
        raise Refusal(422, "idempotency_key_reused", message) from None
    if is_new:
        log.info("accepted", extra={"job_id": job["id"], "key": caller()})
        api.broker.wake()
    notes = {"warnings": [warning.to_dict() for warning in problem.warnings]}
    reply = jsonify(job | notes | ({"order_import": read} if read else {}))
    reply.status_code, reply.location = 202, f"{request.script_root}/v1/jobs/{job['id']}"
    return reply
