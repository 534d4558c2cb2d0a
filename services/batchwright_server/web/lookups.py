"""What the page asks for beside the API. These routes are its own, and change with it."""

from __future__ import annotations

from functools import lru_cache

from flask import Blueprint, Response, request

from batchwright.examples import STARTER, example_document, example_names
from batchwright.formats.actuals import read_actuals
from batchwright.formats.documents.detection import PROBLEM_FORMATS
from batchwright.formats.tables.typed_time import read_now
from batchwright.formats.writing import render_problem
from batchwright.page.drawing import drawable
from batchwright.page.facts import view_facts
from batchwright.plant.build import shown_plant
from batchwright.plant.model import Plant
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem
from batchwright.replanning import replan_document
from batchwright_server.api.access import presented_key
from batchwright_server.api.bodies import form_value, read_body, read_object
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.api.lookup import find_job, find_problem, find_result, solved_problem
from batchwright_server.jobs.model import JSON
from batchwright_server.web.revising import lost_downtime, revised
from batchwright_server.web.trial import trial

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
    problem = solved_problem(find_job(job_id))
    facts = view_facts(problem, shown_plant(problem))
    return facts | {
        "order_import": context().jobs.order_import(job_id),
        "max_time_limit": context().settings.max_time_limit,
    }


@routes.get("/jobs/<job_id>/result")
def get_drawable_result(job_id: str) -> JSON:
    require_key()
    result = find_result(find_job(job_id))
    problem, plant = plant_of(job_id)
    return drawable(plant, problem.time, result)


@lru_cache(maxsize=4)
def plant_of(job_id: str) -> tuple[Problem, Plant]:
    """A job's problem and plant, cached since a page asks again for each better schedule."""
    problem = solved_problem(find_job(job_id))
    return problem, shown_plant(problem)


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


@routes.post("/jobs/<job_id>/actuals")
def read_actuals_file(job_id: str) -> JSON:
    """An uploaded file of actuals as a document, which the page joins to those of the board."""
    require_key()
    read_body()
    file, job = request.files["actuals"], find_job(job_id)
    problem = find_problem(job)
    source = read_actuals(file.read(), file.filename, problem)
    with source.locating():  # judged here, where an error can still name its cell
        now = read_now(form_value("now"), problem)
        read_problem(replan_document(problem, find_result(job), now, 0, source.document))
    return {"actuals": source.document}


@routes.post("/jobs/<job_id>/trial")
def try_changes(job_id: str) -> JSON:
    """The rules that the body of a replan breaks, as far as that shows without a solver."""
    require_key()
    body = read_object(["now", "problem"], ["actuals"])
    result = find_result(find_job(job_id))
    return trial(*plant_of(job_id), result, body)
