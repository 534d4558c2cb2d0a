"""From a document to a `Problem`, with every error reported at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from marshmallow import ValidationError

from batchwright.problem.advice import abridged, advice
from batchwright.problem.clock import Clock
from batchwright.problem.consistency import consistency_errors, option_errors
from batchwright.problem.document import copy_document, position
from batchwright.problem.errors import Finding, refuse
from batchwright.problem.fields import Items, Part, Record, findings, reading_by
from batchwright.problem.grid import grid_errors, grid_warnings, lay_grid, read_clock
from batchwright.problem.model import JSON, Job, Problem
from batchwright.problem.names import name_errors
from batchwright.problem.odd_times import odd_time_warnings
from batchwright.problem.options import Options
from batchwright.problem.past import past_errors
from batchwright.problem.schemas import OptionsSchema, ProblemSchema

_LONG = 5_000  # entries


def read_problem(document: object) -> Problem:
    """Raises `ProblemError` with all that is wrong."""
    given = copy_document(document)
    clock, clock_errors = read_clock(given.get("time"))
    with reading_by(clock):
        refuse(_early_errors(given, clock))
        draft, messages = load_draft(ProblemSchema, given)
    time = lay_grid(draft, clock)
    refuse(
        chain(
            clock_errors,
            findings(messages),
            name_errors(draft),
            consistency_errors(draft),
            grid_errors(draft, time),
        ),
        order=lambda error: position(given, error.path),
    )
    assert time is not None
    parts = _typed_fields(_schema(ProblemSchema), draft)
    del parts["editor_schema"]
    parts.update(time=time, options=parts["options"] or Options(), job=parts["job"] or Job())
    problem = Problem(**parts, document=given)
    refuse(past_errors(problem))
    warnings = chain(odd_time_warnings(draft, time), grid_warnings(draft, time), advice(problem))
    return replace(problem, warnings=abridged(warnings))


def _early_errors(document: JSON, clock: Clock | None) -> Iterator[Finding]:
    """A long document is not read to its end if its time, units or options are past a limit."""
    if sum(len(part) for part in document.values() if isinstance(part, list)) > _LONG:
        head = {key: document.get(key) for key in ("time", "units", "options")}
        draft, messages = load_draft(ProblemSchema, head)
        time = lay_grid(draft, clock) if draft.get("time", {}).get("step") else None
        for error in chain(findings(messages), grid_errors(draft, time)):
            if error.code == "limit" or error.path.endswith(("/count", "/threads", "/time_limit")):
                yield error


def with_options(problem: Problem, **overrides: object) -> Problem:
    """The same problem with other options. None leaves an option as it is."""
    changes = {key: value for key, value in overrides.items() if value is not None}
    if not changes:
        return problem
    given = copy_document({**(problem.document.get("options") or {}), **changes})
    draft, messages = load_draft(OptionsSchema, given)
    refuse(chain(findings(messages, ("options",)), option_errors(draft)))
    document = {**problem.document, "options": given}
    return replace(problem, options=Options(**draft), document=document)


def load_draft(schema: type[Record], document: object) -> tuple[JSON, Any]:
    """As much as loads, and marshmallow's messages about the rest."""
    try:
        return _schema(schema).load(document), {}  # type: ignore[arg-type]
    except ValidationError as error:
        return error.valid_data if isinstance(error.valid_data, dict) else {}, error.messages


@cache
def _schema(schema: type[Record]) -> Record:
    return schema()


def _typed_fields(schema: Record, draft: JSON) -> JSON:
    return {name: _typed(schema.fields[name], value) for name, value in draft.items()}


def _typed(field: object, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(field, Items):
        return tuple(_typed(field.inner, entry) for entry in value)
    if isinstance(field, Part) and isinstance(field.schema, Record) and field.schema.model:
        return field.schema.model(**_typed_fields(field.schema, value))
    return value
