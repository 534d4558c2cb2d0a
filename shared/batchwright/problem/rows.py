"""The tables that make a schedule, as `check` and a replan read them."""

from __future__ import annotations

from typing import Any

from marshmallow import EXCLUDE, ValidationError, missing

from batchwright.problem import limits
from batchwright.problem.fields import Items, Moment, Name, Number, Record, Text, Whole

TABLES = ("batches", "cleanings", "shipments", "purchases", "transfers", "disposals")
TIME_KEYS = ("start", "end", "at")
OVERFLOW = "overflow of "  # with a material, the tank for what facts leave beyond its capacity


class ScheduleRow(Record):
    """A row of a schedule. Keys that are not read, such as a planner's notes, are ignored."""

    class Meta:
        unknown = EXCLUDE


class RowId(Name):
    """A batch's id. Anything that cannot be one is taken for a note of the planner's own."""

    def deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().deserialize(str(value) if type(value) is int else value, *args, **kwargs)
        except ValidationError:
            return None


class OnUnitRow(ScheduleRow):
    """The keys that batches and cleanings share."""

    unit = Name("The unit.")
    copy = Whole("Which copy of the unit, from 1.", 1, least=0, most=1_000_000)
    start = Moment("When it starts.", signed=True)
    end = Moment("When it ends. Without it, after its duration.", None, signed=True)


class BatchRowSchema(OnUnitRow):
    """A batch of a written schedule."""

    id = RowId("Its id. A batch without one gets the next.", None)
    task = Name("The task.")
    size = Number("The batch size.", least=None)


class CleaningRowSchema(OnUnitRow):
    """A cleaning of a written schedule."""

    from_ = Text("The task before it.", None, longest=limits.NAME, data_key="from")
    to = Text("The task after it.", None, longest=limits.NAME)
    cleaning = Name("The cleaning's name; null for a rule's plain cleaning.", None)


class MovementRow(ScheduleRow):
    """The keys that all movements of material share."""

    at = Moment("When.", signed=True)
    amount = Number("How much.", least=None)


class ShipmentRowSchema(MovementRow):
    """A shipment of a written schedule."""

    order = Name("The order.")


class PurchaseRowSchema(MovementRow):
    """A purchase or a disposal of a written schedule."""

    material = Name("The material.")


class TransferRowSchema(MovementRow):
    """A transfer to or from a tank in a written schedule."""

    tank = Name("The tank. A positive amount goes into it.")
    material = Name("The material.")
    unit = Name("The unit at the other end; null where the tank is unrestricted.", None)


class ScheduleSchema(ScheduleRow):
    """The tables of a written schedule."""

    batches = Items(BatchRowSchema, "The batches of the schedule.", missing, most=limits.ROWS)
    cleanings = Items(CleaningRowSchema, "Its cleanings.", most=limits.ROWS)
    shipments = Items(ShipmentRowSchema, "Its shipments.", most=limits.ROWS)
    purchases = Items(PurchaseRowSchema, "Its purchases.", most=limits.ROWS)
    transfers = Items(TransferRowSchema, "Its transfers to and from tanks.", most=limits.ROWS)
    disposals = Items(PurchaseRowSchema, "What it throws away.", most=limits.ROWS)
