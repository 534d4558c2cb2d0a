"""Declaring a route together with its parameters, its body and its replies."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from http import HTTPStatus
from typing import Any, NoReturn, TypeVar

import flask_smorest
from marshmallow import ValidationError
from webargs.flaskparser import FlaskParser

from batchwright.examples import example_document
from batchwright.formats.documents.detection import PROBLEM_FORMATS
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.fields import findings
from batchwright.problem.schemas import ProblemSchema
from batchwright.problem.wording import shown, suggestion
from batchwright_server.api.errors import MEDIA_TYPE
from batchwright_server.api.schemas import RefusalSchema, ReplanRequestSchema, RollRequestSchema

View = TypeVar("View", bound=Callable[..., Any])
BINARY = {"type": "string", "format": "binary"}
RETRY_AFTER = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
LOCATION = {"description": "The path of a job just made.", "schema": {"type": "string"}}
REPLY_HEADERS = {
    202: {"Location": LOCATION},
    429: {"Retry-After": RETRY_AFTER},
    503: {"Retry-After": RETRY_AFTER},
}
MAY_BE_GZIP = "It may be packed with `Content-Encoding: gzip`."


class ParameterParser(FlaskParser):
    """Reads the query and headers, and refuses a bad one in this API's own form."""

    # A misspelt parameter is an error, not something to pass over.
    DEFAULT_UNKNOWN_BY_LOCATION = {"query": "raise", "headers": "exclude"}  # noqa: RUF012

    def handle_error(self, error: ValidationError, req: Any, schema: Any, **_: Any) -> NoReturn:
        by_location: Any = error.messages
        known = [field.data_key or name for name, field in schema.fields.items()]
        raise ProblemError(
            Finding("", "bad_parameter", f"{shown(name)} in the {where}: {advice}")
            for where, messages in by_location.items()
            for name, said in messages.items()
            for advice in (
                [found.message for found in findings(said)]
                if name in known
                else [f"there is no such parameter. {suggestion(name, known)}".strip()]
            )
        )


class RouteGroup:
    """A flask-smorest blueprint, with typed decorators for the ways that this API uses it."""

    def __init__(self, name: str, module: str, tag: str) -> None:
        self.blueprint = flask_smorest.Blueprint(name, module)
        self.blueprint.ARGUMENTS_PARSER = ParameterParser()
        self.tag = tag

    def route(
        self,
        method: str,
        path: str,
        replies: Mapping[int, Mapping[str, Any]],
        refusals: Iterable[int] = (),
        **more: Any,
    ) -> Callable[[View], View]:
        """`replies` holds, for each good status, the schema of each media type."""
        responses = {
            str(status): response(status, content)
            for status, content in {
                **replies,
                **{status: {MEDIA_TYPE: RefusalSchema} for status in refusals},
            }.items()
        }

        def register(view: View) -> View:
            described = self.blueprint.doc(operationId=view.__name__, responses=responses, **more)
            self.blueprint.route(path, methods=[method], tags=[self.tag])(described(view))
            return view

        return register

    def parameters(self, schema: Any, location: str) -> Callable[[View], View]:
        decorator: Callable[[View], View] = self.blueprint.arguments(schema, location=location)
        return decorator


def response(status: int, content: Mapping[str, Any]) -> dict[str, Any]:
    reply: dict[str, Any] = {"description": HTTPStatus(status).phrase}
    if content:
        reply["content"] = {media: {"schema": each} for media, each in content.items()}
    if status in REPLY_HEADERS:
        reply["headers"] = REPLY_HEADERS[status]
    return reply


def file_of(media: str) -> dict[str, Any]:
    """A whole file, in the words of OpenAPI 3.1 and in those of tools made for 3.0."""
    return {"contentMediaType": media, **BINARY}


def as_json(schema: Any) -> dict[str, Any]:
    return {"application/json": schema}


def json_body(schema: Any) -> dict[str, Any]:
    content = {"application/json": {"schema": schema}}
    return {"required": True, "description": MAY_BE_GZIP, "content": content}


def upload(*required: str, **more: Any) -> dict[str, Any]:
    properties = {"file": BINARY, "orders": BINARY, **more}
    schema = {"type": "object", "required": list(required), "properties": properties}
    return {"multipart/form-data": {"schema": schema}}


def replan_body() -> dict[str, Any]:
    body = json_body(ReplanRequestSchema)
    body["content"] |= plan_on_upload()
    return body


def roll_body() -> dict[str, Any]:
    body, text = json_body(RollRequestSchema), {"type": "string"}
    body["content"] |= plan_on_upload(horizon=text, receipts=text, downtime=text)
    return body


def plan_on_upload(**more: Any) -> dict[str, Any]:
    fields = {"now": {"type": "string"}, "move_cost": {"type": "number"}, "actuals": BINARY}
    return upload("now", **fields, **more)


def problem_body() -> dict[str, Any]:
    content: dict[str, Any] = {
        media: {"schema": file_of(media)} for media in PROBLEM_FORMATS.values()
    }
    content["application/json"] = {"schema": ProblemSchema, "example": example_document("example1")}
    about = f"JSON, YAML, a workbook or a zip of CSV files, raw or as an upload. {MAY_BE_GZIP}"
    return {"required": True, "description": about, "content": {**content, **upload("file")}}
