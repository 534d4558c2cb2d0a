"""The OpenAPI document, generated from the routes and schemas, and the page that shows it."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import flask_smorest
import flask_swagger_ui
from flask import Flask, Response, json, request, send_from_directory

from batchwright.problem.fields import describe_forms
from batchwright_server.api.routing import RouteGroup

OWN_FILES = Path(__file__).parent / "static"
SWAGGER_FILES = Path(flask_swagger_ui.__file__).parent / "dist"
DOCS_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:"


class DescribedApi(flask_smorest.Api):  # type: ignore[misc]
    """flask-smorest's description of the API, with our replies and the address it is asked at."""

    def _openapi_json(self) -> Response:
        document = self.spec.to_dict() | {"servers": [{"url": request.script_root or "/"}]}
        reply = Response(json.dumps(document, indent=2), mimetype="application/json")
        reply.vary.add("X-Forwarded-Prefix")
        return reply

    def _register_responses(self) -> None:
        """The stock error replies are not used: each route describes its own."""


def describe(app: Flask, groups: Iterable[RouteGroup]) -> None:
    app.config.update(
        API_TITLE="Batchwright",
        API_VERSION=version("batchwright"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        API_SPEC_OPTIONS={"security": [{"key": []}, {}]},
    )
    api = DescribedApi(app)
    api.ma_plugin.converter.add_attribute_function(describe_forms)
    api.DEFAULT_ERROR_RESPONSE_NAME = None
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for routes in groups:
        # Api.register_blueprint would also list the blueprint's name as a tag, with no routes.
        app.register_blueprint(routes.blueprint)
        routes.blueprint.register_views_in_doc(
            api, app, api.spec, name=routes.blueprint.name, parameters=None
        )
    app.add_url_rule("/docs", "docs", lambda: docs_file("docs.html"))
    app.add_url_rule("/docs/<name>", "docs_file", docs_file)


def docs_file(name: str) -> Response:
    folder = OWN_FILES if name.startswith("docs.") else SWAGGER_FILES
    reply = send_from_directory(folder, name)
    reply.headers["Content-Security-Policy"] = DOCS_POLICY
    return reply
