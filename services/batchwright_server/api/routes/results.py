"""What a job holds: its result in each format, its problem, its log and its pictures."""

from __future__ import annotations

from flask import Response, jsonify

from batchwright.formats.results import RESULT_FORMATS, render_result
from batchwright.pictures.diagram import diagram_svg
from batchwright.problem.schemas import ProblemSchema
from batchwright.result.schemas import ResultSchema
from batchwright_server.api import schemas
from batchwright_server.api.context import context
from batchwright_server.api.lookup import find_job, find_problem, find_result, solved_problem
from batchwright_server.api.routes import OF_A_JOB
from batchwright_server.api.routing import RouteGroup, as_json, file_of
from batchwright_server.jobs.model import JSON

routes = RouteGroup("results", __name__, "Results")
SVG = "image/svg+xml"
FORMS = {media.partition(";")[0]: file_of(media) for media in RESULT_FORMATS.values()}


@routes.route(
    "GET", "/v1/jobs/<job_id>/result", {200: FORMS | as_json(ResultSchema)}, (*OF_A_JOB, 409, 422)
)
@routes.parameters(schemas.ResultQuery, "query")
def get_result(query: JSON, job_id: str) -> Response:
    """Get the result, or while the job runs the best so far"""
    job, form = find_job(job_id), query["format"]
    if form == "json":
        return jsonify(find_result(job))
    reply = rendered(job, form)
    reply.headers.set("Content-Disposition", "attachment", filename=f"schedule-{job_id[:8]}.{form}")
    return reply


@routes.route("GET", "/v1/jobs/<job_id>/gantt.svg", {200: {SVG: file_of(SVG)}}, (*OF_A_JOB, 409))
def get_gantt(job_id: str) -> Response:
    """Get the schedule as a Gantt chart"""
    return rendered(find_job(job_id), "svg")


def rendered(job: JSON, form: str) -> Response:
    result = find_result(job)
    data = render_result(solved_problem(job), result, form)
    return Response(data, mimetype=RESULT_FORMATS[form].partition(";")[0])


@routes.route(
    "GET", "/v1/jobs/<job_id>/diagram.svg", {200: {SVG: file_of(SVG)}}, (*OF_A_JOB, 413, 422)
)
@routes.parameters(schemas.DiagramQuery, "query")
def get_diagram(query: JSON, job_id: str) -> Response:
    """Get the plant drawn in a framework's notation"""
    problem = solved_problem(find_job(job_id))
    framework = query.get("framework", problem.options.framework)
    return Response(diagram_svg(problem, framework), mimetype=SVG)


@routes.route("GET", "/v1/jobs/<job_id>/problem", {200: as_json(ProblemSchema)}, OF_A_JOB)
def get_problem(job_id: str) -> JSON:
    """Get the problem as it was sent, in JSON, with the query's options in it"""
    return find_problem(find_job(job_id))


@routes.route("GET", "/v1/jobs/<job_id>/log", {200: {"text/plain": {"type": "string"}}}, OF_A_JOB)
def get_log(job_id: str) -> Response:
    """Get the last 2,000 lines of the solver's log"""
    find_job(job_id)
    return Response(context().jobs.log(job_id), mimetype="text/plain")
