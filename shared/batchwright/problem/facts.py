"""The documents that say what has happened: actuals, and what a rolled problem carries."""

from __future__ import annotations

from batchwright.problem import limits
from batchwright.problem.fields import Flag, Items, Moment, Name, Number, Record, Text, Whole
from batchwright.problem.rows import BatchRowSchema, CleaningRowSchema


class ActualBatchSchema(Record):
    """What differed from the plan in one batch."""

    id = Name("The batch's id in the old result.")
    start = Moment("When it started.", None, signed=True)
    end = Moment("When it ended, or is expected to.", None, signed=True)
    size = Number("The size that it had.", None)
    yield_ = Number("A factor on its outputs; 0 is scrapped.", None, data_key="yield")
    skipped = Flag("It did not run.", False)


class StockCountSchema(Record):
    """A count of one material, which replaces its computed level."""

    material = Name("The material.", of="material")
    amount = Number("The stock, tanks included, after what arrives and before anything leaves.")
    at = Moment("When it was counted. Absent, now.", None)


class ActualsSchema(Record):
    """What happened otherwise than planned."""

    batches = Items(ActualBatchSchema, "Batches that differed from the plan.", most=limits.ROWS)
    stock = Items(StockCountSchema, "Stock counts.", most=limits.ROWS)


class OnCopySchema(Record):
    """One copy of a unit."""

    unit = Name("The unit.", of="unit")
    copy = Whole("Which copy of it, from 1.", 1, most=limits.COUNT)


class LastTaskSchema(OnCopySchema):
    """The last task of a copy, where it is not that of its unit."""

    task = Name("What it ran last. Absent, it is clean.", None, of="task")


class RunUnderWaySchema(OnCopySchema):
    """A quality run that began before time 0."""

    from_ = Name("The task before it.", of="task", data_key="from")
    start = Moment("When its first batch started.", signed=True)


class EndedBatchSchema(BatchRowSchema):
    """A batch that ended before time 0."""

    yield_ = Number("A factor on its outputs.", 1, data_key="yield")


class OutsetSchema(Record):
    """What a rolled problem carries beyond stock, pins and last tasks."""

    origin = Number("How long after the first plan's time 0 this problem begins.", 0)
    last_tasks = Items(LastTaskSchema, "Copies that differ from their unit.", most=limits.ROWS)
    batches = Items(
        EndedBatchSchema, "Ended batches whose output is still delayed or held.", most=limits.ROWS
    )
    cleanings = Items(
        CleaningRowSchema, "Cleanings since the last batch, done or under way.", most=limits.ROWS
    )
    quality_runs = Items(RunUnderWaySchema, "Quality runs under way.", most=limits.ROWS)
    remarks = Items(Text(), "What the roll has to say. Each is a warning.", most=limits.ROWS)


class UnitDowntimeSchema(Record):
    """A time at which a unit cannot work."""

    unit = Name("The unit.")
    from_ = Moment("Its start, included.", signed=True, data_key="from")
    to = Moment("Its end, not included.", signed=True)


class RollSchema(Record):
    """What a roll is told that no problem has a key for."""

    downtime = Items(UnitDowntimeSchema, "Downtime to add to the units' own.")
