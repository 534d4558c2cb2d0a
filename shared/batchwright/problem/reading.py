"""From a document to a `Problem`, with every error reported at once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

from marshmallow import ValidationError

from batchwright.problem.advice import abridged, advice
from batchwright.problem.advice.step import step_advice
from batchwright.problem.batch_ids import with_ids
from batchwright.problem.clock import Clock
from batchwright.problem.consistency import consistency_errors, option_errors
from batchwright.problem.document import copy_document, position
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.fact_errors import fact_errors, fact_warnings
from batchwright.problem.fields import Items, Part, PartInForms, Record, findings, reading_by
from batchwright.problem.grid import grid_errors, grid_warnings, lay_grid, read_clock
from batchwright.problem.model import JSON, JobSettings, Problem
from batchwright.problem.names import name_errors
from batchwright.problem.options import Options
from batchwright.problem.order_book import apply_order_defaults, let_overdue_ship
from batchwright.problem.past import past_errors
from batchwright.problem.schemas import OptionsSchema, ProblemSchema
from batchwright.problem.step import finer_steps

_LONG = 5_000  # entries


def read_problem(
    document: object, *, step: Fraction | None = None, literal: bool = False
) -> Problem:
    """The problem in a document. Raises `ProblemError` with all that is wrong.

    `step` replaces the document's, and `literal` takes 0.667 hours for just that, not 40 minutes.
    """
    given = copy_document(document)
    clock, clock_errors = read_clock(given.get("time"))
    with reading_by(clock):
        refuse(_early_errors(given, clock))
        draft, messages = load_draft(ProblemSchema, given)
    apply_order_defaults(draft, given)
    overdue = let_overdue_ship(draft)
    if step and "time" in draft:
        draft["time"]["step"] = step
    time = lay_grid(draft, clock, literal=literal)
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
    if replan := draft["replan"]:
        replan["schedule"]["batches"] = with_ids(replan["schedule"]["batches"], replan["next_id"])
    parts = _typed_fields(_schema(ProblemSchema), draft)
    del parts["editor_schema"], parts["order_defaults"], parts["order_table"]
    parts.update(
        time=time, options=parts["options"] or Options(), job=parts["job"] or JobSettings()
    )
    problem = Problem(**parts, document=given)
    if (errors := list(past_errors(problem))) and not (literal or time.is_exact):
        with suppress(ProblemError):  # the past may have been planned on the decimals as written
            return read_problem(document, step=step, literal=True)
    refuse(errors)
    refuse(fact_errors(problem))
    warnings = chain(
        step_advice(draft, time),
        grid_warnings(draft, time),
        advice(problem),
        overdue,
        fact_warnings(problem),
    )
    return replace(problem, warnings=abridged(warnings))


def _early_errors(document: JSON, clock: Clock | None) -> Iterator[Finding]:
    """Errors in a long document's time, units or options, found before the rest is read."""
    if sum(len(part) for part in document.values() if isinstance(part, list)) > _LONG:
        head = {key: document.get(key) for key in ("time", "units", "options")}
        draft, messages = load_draft(ProblemSchema, head)
        time = lay_grid(draft, clock) if draft.get("time", {}).get("step") else None
        for error in chain(findings(messages), grid_errors(draft, time)):
            if error.code == "limit" or error.path.endswith(("/count", "/threads", "/time_limit")):
                yield error


def on_finer_grids(problem: Problem) -> Iterator[Problem]:
    """The problem on steps that round less of it, the coarsest first."""
    time = problem.time
    if time.is_exact and not problem.replan:
        return
    with reading_by(time):
        draft, _ = load_draft(ProblemSchema, problem.document)
    lay_grid(draft, time)
    for step in finer_steps(draft, time.step, time.unit):
        try:
            finer = read_problem(problem.document, step=step)
        except ProblemError:
            continue  # too many periods for this plant, or the past does not fit
        yield finer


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
    return {name: _typed(schema.fields.get(name), value) for name, value in draft.items()}


def _typed(field: object, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(field, Items):
        return tuple(_typed(field.inner, entry) for entry in value)
    if (
        isinstance(field, Part | PartInForms)
        and isinstance(field.schema, Record)
        and field.schema.model
    ):
        return field.schema.model(**_typed_fields(field.schema, value))
    return value
