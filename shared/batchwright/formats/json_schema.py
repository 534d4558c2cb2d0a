"""The JSON Schema of a problem, generated from the schemas that validate it."""

from __future__ import annotations

import warnings
from typing import Any

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin

from batchwright.formats.documents.source import JSON
from batchwright.problem.fields import describe_forms
from batchwright.problem.schemas import ProblemSchema

# The draft that every editor supports; nothing here needs a later one.
DIALECT = "http://json-schema.org/draft-07/schema#"


def problem_schema() -> JSON:
    plugin = MarshmallowPlugin(schema_name_resolver=lambda _: "")  # nested parts stay inline
    spec = APISpec("Batchwright", "1", "3.1.0", plugins=[plugin])
    assert plugin.converter is not None
    plugin.converter.add_attribute_function(describe_forms)  # type: ignore[no-untyped-call]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        spec.components.schema("Problem", schema=ProblemSchema)
    schema = spec.to_dict()["components"]["schemas"]["Problem"]
    return {"$schema": DIALECT, "title": "Batchwright problem", **tidy(schema)}


def tidy(part: Any) -> Any:
    """A part of the schema without its null defaults, which an editor would offer as values."""
    if isinstance(part, list):
        return [tidy(item) for item in part]
    if isinstance(part, dict):
        return {key: tidy(item) for key, item in part.items() if (key, item) != ("default", None)}
    return part
