"""The API's own parameters and replies. The problem's and the result's come from the library."""

from __future__ import annotations

from typing import Any

from marshmallow import RAISE, Schema, fields, validate

from batchwright.formats.results import RESULT_FORMATS
from batchwright.problem.facts import ActualsSchema, RollSchema
from batchwright.problem.fields import Items, Moment, Number, Part, Record
from batchwright.problem.limits import ENTRIES
from batchwright.problem.options import FRAMEWORKS
from batchwright.problem.rows import ScheduleSchema
from batchwright.problem.schemas import OptionsSchema, OrderSchema, ProblemSchema, ReceiptSchema
from batchwright_server.jobs.model import PRIORITIES, STATES


def about(description: str, **kwargs: Any) -> dict[str, Any]:
    return {"metadata": {"description": description}, **kwargs}


def always(description: str, **kwargs: Any) -> dict[str, Any]:
    return about(description, required=True, **kwargs)


def or_null(description: str) -> dict[str, Any]:
    return always(description, allow_none=True)


class Query(Schema):
    """A route's query parameters. An unknown one is an error."""

    class Meta:
        unknown = RAISE


def as_parameter(option: fields.Field[Any]) -> fields.Field[Any]:
    """An option as text in a query. The problem's reader then judges its value."""
    kinds = (fields.Boolean, fields.Integer, fields.Float, fields.String)
    kind: Any = next(kind for kind in kinds if isinstance(option, kind))
    choices = {"enum": list(option.choices)} if hasattr(option, "choices") else {}
    parameter: fields.Field[Any] = kind(metadata={**option.metadata, **choices})
    return parameter


OptionsQuery = Query.from_dict(
    {name: as_parameter(option) for name, option in OptionsSchema().fields.items()},
    name="OptionsQuery",
)


class SubmitQuery(OptionsQuery):  # type: ignore[misc, valid-type]
    """The query of a request that brings a problem: solve options, priority and tags."""

    priority = fields.String(**about("Replaces job.priority.", validate=validate.OneOf(PRIORITIES)))
    tag = fields.List(fields.String(), **about("Added to job.tags. May be repeated."))


class SubmitHeaders(Schema):
    """The headers of a request that makes a job."""

    idempotency_key = fields.String(
        data_key="Idempotency-Key",
        **about("The same key gives the same job.", validate=validate.Length(1, 255)),
    )


class ListQuery(Query):
    """The filters and the page of a list of jobs."""

    state = fields.String(**about("Only jobs in this state.", validate=validate.OneOf(STATES)))
    tag = fields.String(**about("Only jobs with this tag."))
    limit = fields.Integer(load_default=50, **about("Page size.", validate=validate.Range(1, 500)))
    cursor = fields.String(
        **about(
            "`next_cursor` of the page before.",
            validate=validate.Regexp(r"^[0-9]{1,15}$", error="Give `next_cursor` as it came."),
        )
    )


class ResultQuery(Query):
    """The format in which a result is wanted."""

    format = fields.String(load_default="json", validate=validate.OneOf(list(RESULT_FORMATS)))


class DiagramQuery(Query):
    """The notation in which a plant is drawn."""

    framework = fields.String(**about("Absent, the job's.", validate=validate.OneOf(FRAMEWORKS)))


class EventHeaders(Schema):
    """Where a stream of events resumes."""

    after = fields.Integer(
        data_key="Last-Event-ID",
        load_default=0,
        **about("Resume after this event.", validate=validate.Range(0, 2**53)),
    )


# From here on the schemas only describe: bodies go to the library as they came.
class ReplanRequestSchema(Record):
    """The JSON body of a replan."""

    now = Moment("What began before this time stays as it was.")
    problem = fields.Nested(ProblemSchema, **about("The changed problem.", load_default=None))
    move_cost = Number("The cost of each batch that moves.", 0)
    actuals = Part(ActualsSchema, "What happened otherwise than planned.", None)


class RollRequestSchema(ReplanRequestSchema, RollSchema):
    """The JSON body of a roll. Plain numbers in its lists count from the new time 0."""

    now = Moment("The new time 0, on the old problem's clock.")
    horizon = Moment(
        "How long the new problem is. Absent, as long as the old.", None, positive=True
    )
    orders = Items(
        OrderSchema, "All open orders. Absent, the rest of the old.", None, most=ENTRIES["orders"]
    )
    receipts = Items(ReceiptSchema, "All that is still to arrive.", None, most=ENTRIES["receipts"])


class CheckRequestSchema(Record):
    """The body of a check: a problem and a schedule for it."""

    problem = fields.Nested(ProblemSchema, required=True)
    result = fields.Nested(ScheduleSchema, **always("A result. Only its schedule is read."))


class NoteSchema(Schema):
    """One error or warning, and where it applies."""

    path = fields.String(**always("A JSON Pointer into the document; empty for the whole."))
    code = fields.String(**always("The kind of fault."))
    message = fields.String(**always("What is wrong, and the way out."))
    place = fields.String(**about("Where it stands in the file, such as a line or a cell."))


class RefusalSchema(Schema):
    """The body of an error reply (RFC 9457)."""

    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(NoteSchema), required=True)


class DeliverySchema(Schema):
    """How a job's webhook stands."""

    state = fields.String(
        required=True, validate=validate.OneOf(("waiting", "pending", "delivered", "abandoned"))
    )
    attempts = fields.Integer(required=True)


def instant(description: str) -> fields.String:
    metadata = {"description": description, "format": "date-time"}
    return fields.String(required=True, allow_none=True, metadata=metadata)


class JobRecordSchema(Schema):
    """A job as clients see it."""

    id = fields.String(required=True)
    name = fields.String(**or_null("The problem's name, or else its file's."))
    state = fields.String(
        **always("An infeasible problem is finished, not failed.", validate=validate.OneOf(STATES))
    )
    attempts = fields.Integer(**always("How often a worker has taken it."))
    priority = fields.String(required=True, validate=validate.OneOf(PRIORITIES))
    tags = fields.List(fields.String(), required=True)
    owner = fields.String(**or_null("The name of the key that sent it."))
    parent = fields.String(**or_null("The job it was replanned from."))
    created_at = instant("When it was accepted.")
    started_at = instant("When its first attempt began.")
    finished_at = instant("When it reached its final state.")
    time_limit = fields.Float(**always("Seconds it may solve, over all attempts."))
    seconds = fields.Float(**always("Seconds it has solved."))
    status = fields.String(**or_null("As in the result."))
    objective = fields.Float(**or_null("As in the result."))
    bound = fields.Float(**or_null("As in the result."))
    gap = fields.Float(**or_null("As in the result."))
    stopped_by = fields.String(**or_null("As in the result."))
    result_version = fields.Integer(**always("Rises with each stored result; 0 before the first."))
    stopping = fields.Boolean(**always("It was asked to stop, and still runs."))
    error = fields.String(**or_null("Why it failed."))
    webhook = fields.Nested(DeliverySchema, **or_null("How its webhook stands."))


class SkippedRowSchema(Schema):
    """A row of an order export that was not read as an order."""

    place = fields.String(**always("The row in the file."))
    reason = fields.String(**always("Why it is no order."))


class MaterialTotalSchema(Schema):
    """The orders of one material, added up."""

    material = fields.String(required=True)
    orders = fields.Integer(**always("How many orders there are for it."))
    amount = fields.Float(**always("Their amounts together."))
    uom = fields.String(**or_null("The material's unit of measure."))


class OrderImportSchema(Schema):
    """How a table of orders was read."""

    source = fields.String(**always("The file or the sheet."))
    orders = fields.Integer(**always("How many orders were read."))
    columns = fields.Dict(values=fields.String(), **always("The heading taken for each column."))
    skipped = fields.List(fields.Nested(SkippedRowSchema), required=True)
    totals = fields.List(fields.Nested(MaterialTotalSchema), required=True)


def order_import_field() -> fields.Nested:
    return fields.Nested(OrderImportSchema, **about("How a table or a file of orders was read."))


class AcceptedJobSchema(JobRecordSchema):
    """A job just accepted, with what reading its problem showed."""

    order_import = order_import_field()
    warnings = fields.List(fields.Nested(NoteSchema), required=True)


class JobPageSchema(Schema):
    """One page of a list of jobs."""

    jobs = fields.List(fields.Nested(JobRecordSchema), required=True)
    next_cursor = fields.String(**or_null("Null on the last page."))


class ValidationSchema(Schema):
    """What validating a problem found."""

    valid = fields.Boolean(required=True)
    warnings = fields.List(fields.Dict(), required=True)
    conflicts = fields.List(fields.Dict(), **always("What cannot hold, found with no solver."))
    order_import = order_import_field()


class VerdictSchema(Schema):
    """What checking a schedule found."""

    valid = fields.Boolean(required=True)
    violations = fields.List(fields.Dict(), required=True)
    objective = fields.Float(**or_null("What the schedule is worth."))
    totals = fields.Dict(**always("As in a result."))


class HealthSchema(Schema):
    """A probe's answer."""

    status = fields.String(required=True)
