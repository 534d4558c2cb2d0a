"""What the page asks for beside the API. These routes are its own, and change with it."""

from __future__ import annotations

from flask import Blueprint, Response

from batchwright.examples import STARTER, example_document, example_names
from batchwright.formats.documents.detection import PROBLEM_FORMATS
from batchwright.formats.writing import render_problem
from batchwright.page.facts import plant_facts
from batchwright_server.api.access import presented_key
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.api.lookup import find_job, solved_problem
from batchwright_server.jobs.model import JSON
from batchwright_server.web.revising import lost_downtime, revised

routes = Blueprint("web_lookups", __name__, url_prefix="/web")
OF_AN_EXPORT = ("no_orders", "no_uom", "repeated_row")


@routes.after_request
def keep_nothing(reply: Response) -> Response:
    reply.headers["Cache-Control"] = "no-store"
    return reply


def require_key() -> None:
    if context().keys.required:
        presented_key()


@routes.get("/access")
def get_access() -> JSON:
    """Whether the caller may come in, and as whom."""
    if not context().keys.required:
        return {"admitted": True, "name": None, "role": "admin"}
    try:
        key = presented_key()
    except Refusal:
        return {"admitted": False}
    return {"admitted": True, "name": key.name, "role": key.role}


@routes.get("/examples")
def get_examples() -> JSON:
    return {"examples": [example_document(name) for name in example_names()]}


@routes.get("/starter.xlsx")
def get_starter() -> Response:
    """A workbook to fill in, for a planner who has no command line."""
    workbook = render_problem(example_document(STARTER), "xlsx")
    return Response(workbook, mimetype=PROBLEM_FORMATS["xlsx"])


@routes.get("/jobs/<job_id>/plant")
def get_plant(job_id: str) -> JSON:
    require_key()
    facts = plant_facts(solved_problem(find_job(job_id)))
    return facts | {"order_import": context().jobs.order_import(job_id)}


@routes.post("/jobs/<job_id>/revision")
def read_revision(job_id: str) -> JSON:
    """A replan's files as one sound document, and the job's downtime that it lacks."""
    require_key()
    old = solved_problem(find_job(job_id))
    new = revised(old)
    return {
        "problem": new.document,
        "lost_downtime": list(lost_downtime(old, new)),
        "order_import": new.order_import.to_dict() if new.order_import else None,
        "warnings": [each.to_dict() for each in new.warnings if each.code in OF_AN_EXPORT],
    }
