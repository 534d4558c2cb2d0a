"""The id of each batch of a result: that of its pin, of the old batch that it is, or a new one."""

from __future__ import annotations

from typing import NamedTuple

from batchwright.problem.batch_ids import next_number, with_ids
from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Problem, Time
from batchwright.problem.past import nearest_point
from batchwright.result.changes import BatchPairing, match
from batchwright.result.figures import with_instants
from batchwright.result.model import ResultFields
from batchwright.result.tables import batch_row, pauses_of
from batchwright.schedule import Batch

Ids = dict[tuple[str, int, int], str]  # by unit, copy and start


class Identities(NamedTuple):
    """The rows of a result's batches, with their ids."""

    rows: dict[Batch, JSON]  # in order of time
    matching: BatchPairing  # of what had not begun, with the old plan
    next_id: int


def identify(result: ResultFields, known: Ids) -> Identities:
    problem, time = result.problem, result.problem.time
    batches = result.schedule.batches if result.schedule else ()
    in_order = sorted(batches, key=lambda batch: (batch.start, batch.unit, batch.copy))
    rows = {
        batch: {"id": None, **batch_row(time, batch), **pauses_of(result.plant, time, batch)}
        for batch in in_order
    }
    old = (
        [old_row(time, row) for row in problem.replan.schedule["batches"]] if problem.replan else []
    )
    begun = _name_begun(result, rows, old)
    _name_pinned(problem, rows, old)
    for batch, row in rows.items():
        row["id"] = known.get((batch.unit, batch.copy, batch.start), row["id"])
    settled = {rows[batch]["id"] for batch in begun}
    actuals = (problem.replan and problem.replan.actuals) or {}
    skipped = {row["id"] for row in actuals.get("batches", ()) if row["skipped"]}
    matching = match(
        [row for row in old if row["id"] not in settled and row["id"] not in skipped],
        [row for batch, row in rows.items() if batch not in begun],
    )
    matching.dropped.extend(row for row in old if row["id"] in skipped)
    for was, row in (*matching.kept, *matching.moved):
        row["id"] = row["id"] or was["id"]
    used = [row["id"] for row in (*old, *rows.values())]
    next_id = next_number(used, problem.replan.next_id if problem.replan else 1)
    for row, named in zip(rows.values(), with_ids(list(rows.values()), next_id), strict=True):
        row["id"] = named["id"]
    return Identities(rows, matching, next_number((row["id"] for row in rows.values()), next_id))


def old_row(time: Time, row: JSON) -> JSON:
    """A row of the old plan as a result writes it, whether or not it fits the grid."""

    def written(key: str) -> float:
        value = row["start"] if row[key] is None else row[key]
        point, on_grid = nearest_point(value, time)
        return time.at(point) if on_grid else plain(value)

    when = with_instants(time, {key: written(key) for key in ("start", "end")})
    return {**{key: row[key] for key in ("id", "unit", "copy", "task", "size")}, **when}


def _name_begun(result: ResultFields, rows: dict[Batch, JSON], old: list[JSON]) -> set[Batch]:
    """Give the batches that had begun their old ids, and return those batches."""
    now = result.plant.past.now if result.plant.past else 0
    if result.outlook:
        events = {e.row: e for e in result.outlook.history.events if e.row in rows}
        for batch, row in rows.items():
            if event := events.get(batch):
                row |= {"id": event.id} | ({} if event.yield_ == 1 else {"yield": event.yield_})
        return {b for b in rows if b in events and (b.start < now or events[b].reported)}
    ids = {(row["unit"], row["copy"], row["start"]): row["id"] for row in old}
    begun = {batch for batch in rows if batch.start < now}
    for batch in begun:
        rows[batch]["id"] = ids.get((batch.unit, batch.copy, rows[batch]["start"]))
    return begun


def _name_pinned(problem: Problem, rows: dict[Batch, JSON], old: list[JSON]) -> None:
    """An id stays with its task, so a pin cannot take that of another task's batch."""
    tasks = {row["id"]: row["task"] for row in old}
    taken = {row["id"] for row in rows.values()}
    ids = {
        (pin.unit, pin.copy, problem.time.down(pin.start)): pin.id
        for pin in problem.pinned
        if pin.id not in taken and tasks.get(pin.id, pin.task) == pin.task
    }
    for batch, row in rows.items():
        row["id"] = row["id"] or ids.get((batch.unit, batch.copy, batch.start))
