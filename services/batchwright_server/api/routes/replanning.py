"""New jobs from a job's schedule: a replan on the same clock, and a roll to a new time 0."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from flask import Response, request
from werkzeug.datastructures import FileStorage

from batchwright.formats.actuals import ActualsSource, read_actuals
from batchwright.formats.documents.json_text import parse_json
from batchwright.formats.documents.source import Source, within, within_file
from batchwright.formats.orders import with_orders
from batchwright.formats.reading import read_document
from batchwright.formats.tables.typed_time import read_now
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.wording import listed, shown, suggestion
from batchwright.replanning import replan_document
from batchwright.replanning.rolling import rolled_document
from batchwright_server.api import schemas
from batchwright_server.api.admission import accept
from batchwright_server.api.bodies import form_value, is_upload, pointing, read_body, read_object
from batchwright_server.api.errors import Refusal
from batchwright_server.api.lookup import find_job, find_problem, find_result
from batchwright_server.api.routes import BAD_BODY, OF_A_JOB
from batchwright_server.api.routing import RouteGroup, as_json, replan_body, roll_body
from batchwright_server.jobs.model import JSON

routes = RouteGroup("replanning", __name__, "Jobs")
ACCEPTED = {202: as_json(schemas.AcceptedJobSchema)}
REFUSALS = (*OF_A_JOB, *BAD_BODY, 409, 429)
FILES = ("file", "orders", "actuals")
LISTS = ("receipts", "downtime")  # in an upload, these fields hold JSON


class Asked(NamedTuple):
    """A request to plan on, whether it came as JSON or as an upload."""

    body: JSON  # with `problem` and `move_cost` filled in
    result: JSON
    file: Source  # that the problem came in
    actuals: ActualsSource
    orders: FileStorage | None


@routes.route("POST", "/v1/jobs/<job_id>/replan", ACCEPTED, REFUSALS, requestBody=replan_body())
@routes.parameters(schemas.SubmitQuery, "query")
@routes.parameters(schemas.SubmitHeaders, "headers")
def replan_job(query: JSON, headers: JSON, job_id: str) -> Response:
    """Make a new job from this one's schedule

    What began before `now` stays as it was, or as `actuals` say. Nothing new is put before it.
    """
    body, result, file, actuals, orders = read_request(job_id, ())
    if orders:
        file = with_orders(file, orders.read(), orders.filename)
    problem, own = file.document, file.places

    def places(path: str) -> str | None:
        """No line of the file is at fault for `now` or for the old schedule."""
        return own(path) if path and not within(path, "/replan") else None

    with pointing(into_replan_body), actuals.locating():
        now = read_now(body["now"], problem)
        document = replan_document(problem, result, now, body["move_cost"], actuals.document)
        warnings = (*file.warnings, *actuals.warnings)
        source = replace(file, document=document, places=places, warnings=warnings)
        return accept(source, query, parent=job_id, **headers)


@routes.route("POST", "/v1/jobs/<job_id>/roll", ACCEPTED, REFUSALS, requestBody=roll_body())
@routes.parameters(schemas.SubmitQuery, "query")
@routes.parameters(schemas.SubmitHeaders, "headers")
def roll_job(query: JSON, headers: JSON, job_id: str) -> Response:
    """Make a new job whose time 0 is `now`

    It has the stock, the work under way and the open orders that this job's schedule and
    `actuals` leave, and starts its search from the rest of that schedule.
    """
    body, result, file, actuals, orders = read_request(job_id, ("horizon", "orders", *LISTS))
    problem = file.document
    with pointing(into_roll_body), actuals.locating():
        document = rolled_document(
            problem,
            result,
            read_now(body["now"], problem),
            actuals=actuals.document,
            move_cost=body["move_cost"],
            horizon=read_now(body.get("horizon"), problem),
            orders=[] if orders else body.get("orders"),
            receipts=body.get("receipts"),
            downtime=body.get("downtime"),
        )
    source = Source(document, actuals.warnings)
    if orders:
        source = with_orders(source, orders.read(), orders.filename)
    with pointing(from_rolled_problem):
        return accept(source, query, parent=job_id, **headers)


def read_request(job_id: str, more: Collection[str]) -> Asked:
    job = find_job(job_id)
    if is_upload():
        body = read_form(("now", "move_cost", *(name for name in more if name not in FILES)))
    else:
        body = read_object(["now"], ["problem", "move_cost", "actuals", *more])
    result = find_result(job)
    if result["objective"] is None:
        raise Refusal(409, "no_schedule", "The job has no schedule to plan on from.")
    upload, orders, told = (request.files.get(name) for name in FILES)
    if upload is not None:
        file = read_document(upload.read(), name=upload.filename or None)
    else:
        file = Source(find_problem(job) if body.get("problem") is None else body["problem"])
    actuals = ActualsSource(body.get("actuals"))
    if told:
        actuals = read_actuals(told.read(), told.filename, file.document)
    body["move_cost"] = 0 if body.get("move_cost") is None else body["move_cost"]
    return Asked(body, result, file, actuals, orders)


def read_form(fields: Collection[str]) -> JSON:
    read_body()
    files, form = request.files, request.form
    unusable = [name for name in files if name not in FILES or files.getlist(name)[1:]]
    unusable += [name for name, text in form.items() if text and name not in fields]
    for name in unusable:
        near = "" if name in (*FILES, *fields) else suggestion(name, (*FILES, *fields))
        message = (
            f"The field {shown(name)} cannot be used: this upload takes one file each as "
            f"{listed(FILES)}, the texts {listed(fields)}, and options in the query. {near}"
        )
        raise Refusal(400, "unknown_key", message.strip())
    body: JSON = {name: form_value(name) for name in fields}
    for name in LISTS:
        if body.get(name) is not None:
            with within_file(name):
                body[name] = parse_json(form[name].encode())
    if body["now"] is None:
        raise ProblemError([Finding("/now", "missing", 'the field "now" is missing; add it.')])
    return body


def into_replan_body(path: str) -> str:
    if path in ("/replan/now", "/replan/move_cost") or within(path, "/replan/actuals"):
        return path.removeprefix("/replan")
    # The old schedule is in no part of the body: what it does not fit is the changed problem.
    return "/problem" if path.startswith("/replan") else f"/problem{path}"


def into_roll_body(path: str) -> str:
    return path if within(path, "/downtime") else into_replan_body(path)


def from_rolled_problem(path: str) -> str:
    """The new problem is in no part of the body, but for what the body gave it."""
    if path == "/time/horizon":
        return "/horizon"
    return path if path.startswith(("/orders", "/receipts")) else f"/problem{path}"
