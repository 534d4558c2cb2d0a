"""Judging a problem or a schedule at once, with no job."""

from __future__ import annotations

from batchwright.library import validate
from batchwright.problem.reading import read_problem
from batchwright.result.reading import check_document
from batchwright_server.api import schemas
from batchwright_server.api.admission import admit, within_memory
from batchwright_server.api.bodies import pointing, read_object, read_source
from batchwright_server.api.routes import BAD_BODY, GUARDED
from batchwright_server.api.routing import RouteGroup, as_json, json_body, problem_body
from batchwright_server.jobs.model import JSON

routes = RouteGroup("problems", __name__, "Checks")
REFUSALS = (*GUARDED, *BAD_BODY)


@routes.route(
    "POST",
    "/v1/validate",
    {200: as_json(schemas.ValidationSchema)},
    REFUSALS,
    requestBody=problem_body(),
)
@routes.parameters(schemas.SubmitQuery, "query")
def validate_problem(query: JSON) -> JSON:
    """Say whether a problem is sound

    It is refused exactly as submitting it would be.
    """
    source = read_source()
    return source.placed(validate(within_memory(admit(source, query))).to_dict())


@routes.route(
    "POST",
    "/v1/check",
    {200: as_json(schemas.VerdictSchema)},
    REFUSALS,
    requestBody=json_body(schemas.CheckRequestSchema),
)
def check_schedule() -> JSON:
    """Say whether a schedule obeys a problem, and what it is worth"""
    body = read_object(["problem", "result"])
    with pointing(lambda path: f"/problem{path}"):
        problem = read_problem(body["problem"])
    with pointing(lambda path: f"/result{path}"):
        # Not `check`, which would take a text for the name of a file on this machine.
        return check_document(problem, body["result"]).to_dict()
