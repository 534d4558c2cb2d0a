"""The result's document, as OpenAPI describes it."""

from __future__ import annotations

from typing import Any

from marshmallow import Schema, fields, validate

from batchwright.problem.facts import ActualsSchema
from batchwright.result.model import STATUSES, STOPS


def _about(about: str, *, null: bool = False, always: bool = True) -> dict[str, Any]:
    return {"required": always, "allow_none": null, "metadata": {"description": about}}


def _text(about: str, **how: bool) -> fields.String:
    return fields.String(**_about(about, **how))


def _number(about: str, **how: bool) -> fields.Float:
    return fields.Float(**_about(about, **how))


def _whole(about: str, **how: bool) -> fields.Integer:
    return fields.Integer(**_about(about, **how))


def _texts(about: str) -> fields.Dict:
    return fields.Dict(values=fields.String(), **_about(about, always=False))


def _rows(schema: type[Schema], about: str) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), **_about(about))


class SpanSchema(Schema):
    """A span of time, such as a pause."""

    start = _number("When it begins.")
    end = _number("When it is over.")
    start_time = _text("The start as an instant.", always=False)
    end_time = _text("The end as an instant.", always=False)


class OnUnitSchema(Schema):
    """The keys that all work on a unit shares."""

    unit = _text("The unit.")
    copy = _whole("Which copy of it, from 1.")
    start = _number("When it starts.")
    end = _number("When it ends.")
    start_time = _text("The start as an instant, with time.start.", always=False)
    end_time = _text("The end as an instant, with time.start.", always=False)


class ShareSchema(Schema):
    """The share of a batch that goes to one order."""

    order = _text("The order.")
    share = _number("The share of the batch that goes to it, from 0 to 1.")


class BatchSchema(OnUnitSchema):
    """An entry of `batches`."""

    task = _text("The task.")
    size = _number("The batch size.")
    id = _text("Its id, which it keeps through replans.", always=False)
    orders = fields.List(
        fields.Nested(ShareSchema), **_about("Those that it serves. Not in changes.", always=False)
    )
    fed_by = fields.List(
        fields.String(), **_about("The ids of the batches that it draws on.", always=False)
    )
    yield_ = fields.Float(data_key="yield", **_about("Unless it is 1.", always=False))
    labels = _texts("Those of its unit and its task, if they have any.")
    pauses = fields.List(
        fields.Nested(SpanSchema), **_about("When it is paused, if ever.", always=False)
    )


class LabelledSchema(Schema):
    """A material, a unit or a task, with its labels."""

    name = _text("Its name.")
    labels = _texts("Its labels.")
    colour = _text("A material's colour.", always=False)


def _labelled(kind: str) -> fields.List[Any]:
    about = f"The {kind} that have labels or a colour."
    return fields.List(fields.Nested(LabelledSchema), **_about(about, always=False))


class BetweenTasksSchema(OnUnitSchema):
    """The keys that cleanings and quality runs share."""

    from_ = fields.String(data_key="from", **_about("The task before."))
    to = _text("The task after.")


class CleaningRunSchema(BetweenTasksSchema):
    """An entry of `cleanings`."""

    cleaning = _text("The cleaning's name; null for a rule's plain one.", null=True)
    cost = _number("Its cost.")


class QualityRunSchema(BetweenTasksSchema):
    """An entry of `quality_runs`."""

    batches = _whole("How many batches run back to back.")
    volume = _number("Their sizes together.")
    impurity = _number("Residue over volume, where the residue is known.", always=False)


class MovementSchema(Schema):
    """The keys that all movements of material share."""

    at = _number("When.")
    at_time = _text("The same as an instant, with time.start.", always=False)
    amount = _number("How much.")


class ShipmentSchema(MovementSchema):
    """An entry of `shipments`."""

    order = _text("The order.")


class PurchaseSchema(MovementSchema):
    """An entry of `purchases` or of `disposals`."""

    material = _text("The material.")


class TransferSchema(PurchaseSchema):
    """An entry of `transfers`."""

    tank = _text("The tank. A positive amount goes into it.")
    unit = _text("The unit at the other end; null where unrestricted.", null=True)


class CauseSchema(Schema):
    """Why an order is late or short, for programs."""

    kind = _text(
        "unit, material, resource, storage, changeover, time, price or search; or calendar, or the "
        "key that is in the way, such as shelf_life or lead_time."
    )
    name = _text("The unit, material or resource.", null=True)
    proven = fields.Boolean(**_about("False where the cause is only likely."))


class DeliveredOrderSchema(Schema):
    """An entry of `orders`."""

    name = _text("The order.")
    material = _text("Its material.")
    amount = _number("How much was ordered.")
    shipped = _number("How much ships.")
    short = _number("How much never ships.")
    late_by = _number("Its last shipment less its due time, or 0.")
    batches = fields.List(fields.String(), **_about("The ids of the batches that serve it."))
    shipped_at = _number("Its last shipment.", null=True)
    shipped_at_time = _text("The same as an instant, with time.start.", always=False)
    uom = _text("Its material's unit of measure, if it has one.", always=False)
    labels = _texts("The order's labels, if it has any.")
    reason = _text("Why it is late or short.", always=False)
    cause = fields.Nested(CauseSchema, **_about("The reason, for programs.", always=False))


class BottleneckSchema(Schema):
    """The unit or resource with the least to spare."""

    kind = _text("unit or resource.")
    name = _text("Its name.")
    utilisation = _number("The share of it that is in use.")
    message = _text("The evidence.")


class MovedBatchSchema(BatchSchema):
    """A batch that a replan changed, with what it was."""

    was = fields.Nested(BatchSchema, **_about("The batch in the old schedule."))


class ChangesSchema(Schema):
    """What a replan changed."""

    now = _number("The time before which nothing changed.")
    kept = _whole("How many later batches keep their unit and start.")
    added = _rows(BatchSchema, "New batches.")
    moved = _rows(MovedBatchSchema, "Batches with another start or unit.")
    resized = _rows(MovedBatchSchema, "Kept batches with another size.")
    dropped = _rows(BatchSchema, "Old batches that no longer run.")
    ruled_out = fields.List(
        fields.Dict(), **_about("Rows of the old plan that did not happen, with table and reason.")
    )


class RemedySchema(Schema):
    """A change to the problem."""

    message = _text("The change, in words.")
    patch = fields.List(fields.Dict(), **_about("The change, as a JSON Patch to the problem."))


class RemarkSchema(Schema):
    """A warning, or the keys that a conflict shares with one."""

    path = _text("A JSON Pointer into the problem.")
    code = _text("Its kind.")
    message = _text("What is the matter.")
    place = _text("Where it stands in the file.", always=False)


class ConflictSchema(RemarkSchema):
    """An entry of `conflicts`."""

    change = fields.Nested(RemedySchema, **_about("The least change that helps.", null=True))
    alternatives = _rows(RemedySchema, "Changes that would do in its place.")


class ProgressPointSchema(Schema):
    """The best objective and bound at one moment of the solve."""

    seconds = _number("Since the solve began.")
    objective = _number("The best schedule by then.", null=True)
    bound = _number("The best bound by then.", null=True)


class SolveReportSchema(Schema):
    """How the solve went."""

    framework = _text("The formulation.")
    solver = _text("The solver.")
    seconds = _number("Wall time.")
    rows = _whole("Of the model.")
    columns = _whole("Of the model.")
    binaries = _whole("Of the model.")
    lazy_rows = _whole("Changeover rows that were added on demand.")
    progress = _rows(ProgressPointSchema, "Each better schedule or bound.")
    build_seconds = _number("Spent on building the model.")
    peak_memory = _number("In MB.", null=True)
    rejected = _whole("Schedules that the checker turned down.")


class ResultSchema(Schema):
    """The whole result document."""

    format = _whole("The version of this format.")
    name = _text("The problem's name.")
    status = fields.String(validate=validate.OneOf(STATUSES), **_about("What is known."))
    stopped_by = fields.String(
        validate=validate.OneOf((*STOPS, None)), **_about("Null while it runs.", null=True)
    )
    objective = _number("What the schedule is worth.", null=True)
    bound = _number("No schedule is better than this.", null=True)
    gap = _number("The distance between the two, as a share of the objective.", null=True)
    time = fields.Dict(**_about("The grid: unit, step, horizon, start and zone."))
    uom = _texts("By material, the unit of its amounts. Absent if no material has one.")
    batches = _rows(BatchSchema, "The batches, by start.")
    labels = _texts("The problem's labels, if it has any.")
    materials = _labelled("materials")
    units = _labelled("units")
    tasks = _labelled("tasks")
    cleanings = _rows(CleaningRunSchema, "The cleanings.")
    quality_runs = _rows(QualityRunSchema, "Changes that are made without a cleaning.")
    shipments = _rows(ShipmentSchema, "What ships.")
    purchases = _rows(PurchaseSchema, "What is bought.")
    transfers = _rows(TransferSchema, "What goes into and out of tanks.")
    disposals = fields.List(
        fields.Nested(PurchaseSchema), **_about("What is thrown away.", always=False)
    )
    closed = fields.Dict(
        fields.String(),
        fields.List(fields.Nested(SpanSchema)),
        **_about("By unit, when its calendar is closed.", always=False),
    )
    stock = fields.Dict(
        fields.String(), fields.List(fields.Float()), **_about("By material, at every point.")
    )
    orders = _rows(DeliveredOrderSchema, "How each order fares.")
    totals = fields.Dict(**_about("Revenue, costs, makespan, utilisation and savings."))
    bottleneck = fields.Nested(BottleneckSchema, **_about("What is busiest.", null=True))
    changes = fields.Nested(ChangesSchema, **_about("What a replan changed.", null=True))
    actuals = fields.Nested(ActualsSchema, **_about("All that were given so far.", null=True))
    eased = fields.Boolean(**_about("True where facts overruled a limit.", always=False))
    next_id = _whole("The number that the id of the next new batch gets.")
    conflicts = _rows(ConflictSchema, "If infeasible, what cannot hold together.")
    solve = fields.Nested(SolveReportSchema, **_about("How it was solved."))
    warnings = _rows(RemarkSchema, "What is legal, but probably not meant.")
