"""Put the tables of a written schedule on the grid, filling in what people leave out."""

from __future__ import annotations

from bisect import bisect_left

from batchwright.plant.model import Plant, Unit
from batchwright.plant.sequences import Lane, cleaning_of, lanes
from batchwright.plant.timing import earliest_end
from batchwright.problem.model import JSON, Time
from batchwright.problem.past import nearest_point
from batchwright.schedule import (
    Batch,
    CleaningRun,
    Disposal,
    Purchase,
    Schedule,
    Shipment,
    Transfer,
)


def place_schedule(plant: Plant, time: Time, tables: JSON) -> Schedule:
    """A written schedule on the grid, each time at its nearest point. No name is checked."""

    def at(row: JSON) -> int:
        return nearest_point(row["at"], time)[0]

    batches = tuple(_batch(plant, time, row) for row in tables["batches"])
    by_lane = lanes(batches)
    return Schedule(
        batches,
        tuple(_cleaning(plant, time, row, by_lane) for row in tables["cleanings"]),
        tuple(Shipment(row["order"], at(row), row["amount"]) for row in tables["shipments"]),
        tuple(Purchase(row["material"], at(row), row["amount"]) for row in tables["purchases"]),
        tuple(
            Transfer(row["tank"], row["material"], at(row), row["amount"], row["unit"])
            for row in tables["transfers"]
        ),
        tuple(Disposal(row["material"], at(row), row["amount"]) for row in tables["disposals"]),
    )


def _batch(plant: Plant, time: Time, row: JSON) -> Batch:
    start = nearest_point(row["start"], time)[0]
    if row["end"] is None:
        unit = plant.units.get(row["unit"])
        mode = unit.modes.get(row["task"]) if unit else None
        end = earliest_end(unit, mode, start, row["size"]) if unit and mode else start
    else:
        end = start + nearest_point(row["end"] - row["start"], time)[0]
    return Batch(row["unit"], row["copy"], row["task"], start, end, row["size"])


def _last_task(unit: Unit | None, copy: int) -> str | None:
    return unit.outset(copy).last_task if unit and 1 <= copy <= unit.count else None


def _cleaning(plant: Plant, time: Time, row: JSON, by_lane: dict[Lane, list[Batch]]) -> CleaningRun:
    start = nearest_point(row["start"], time)[0]
    unit, batches = plant.units.get(row["unit"]), by_lane.get((row["unit"], row["copy"]), [])
    following = bisect_left(batches, start, key=lambda batch: batch.start)
    before = batches[following - 1].task if following else _last_task(unit, row["copy"])
    after = batches[following].task if following < len(batches) else None
    pair = (row["from_"] or before or "", row["to"] or after or "")
    run = CleaningRun(row["unit"], row["copy"], *pair, row["cleaning"], start, start)
    if row["end"] is not None:
        return run._replace(end=start + nearest_point(row["end"] - row["start"], time)[0])
    way = cleaning_of(plant, run)
    return run._replace(end=start + (way.duration if way else 0))
