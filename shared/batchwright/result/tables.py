"""The rows of a schedule, in order of time."""

from __future__ import annotations

from batchwright.checker import QualityRun
from batchwright.plant.history.model import RuledOut
from batchwright.plant.model import Plant
from batchwright.plant.sequences import cleaning_of, is_free, with_neighbours
from batchwright.plant.timing import timing_of
from batchwright.problem.model import JSON, Time
from batchwright.result.figures import amount, figure, times
from batchwright.schedule import (
    Batch,
    CleaningRun,
    Disposal,
    Purchase,
    Schedule,
    Shipment,
    Transfer,
)


def schedule_tables(plant: Plant, time: Time, schedule: Schedule) -> JSON:
    """The rows of every table of a schedule but its batches."""

    def in_order(work: CleaningRun) -> tuple[int, str, int]:
        return work.start, work.unit, work.copy

    def movements(entries: tuple[Shipment | Purchase | Transfer | Disposal, ...]) -> list[JSON]:
        return [
            {**entry._asdict(), "amount": amount(entry.amount), **times(time, at=entry.at)}
            for entry in sorted(entries, key=lambda entry: entry.at)
        ]

    return {
        "cleanings": [
            _cleaning_row(time, run, way.cost if way else 0.0)
            for run in sorted(with_neighbours(plant, schedule).cleanings, key=in_order)
            if (not is_free(way) if (way := cleaning_of(plant, run)) else run.end > run.start)
        ],
        "shipments": movements(schedule.shipments),
        "purchases": movements(schedule.purchases),
        "transfers": movements(schedule.transfers),
        "disposals": movements(schedule.disposals),
    }


def closed_time(plant: Plant, time: Time) -> JSON:
    """For each unit that closes within the horizon, the times at which it is closed."""
    found = {}
    for name, unit in plant.units.items():
        closed = {period for period in unit.closed if period >= 0}
        starts = sorted(period for period in closed if period - 1 not in closed)
        ends = sorted(period + 1 for period in closed if period + 1 not in closed)
        if closed:
            found[name] = [times(time, start=s, end=e) for s, e in zip(starts, ends, strict=True)]
    return found


def pauses_of(plant: Plant, time: Time, batch: Batch) -> JSON:
    unit = plant.units[batch.unit]
    mode = unit.modes.get(batch.task)
    if mode is None or mode.when_closed != "pause":
        return {}
    pauses = timing_of(unit, mode, batch.start, batch.end).pauses
    return {"pauses": [times(time, start=p.start, end=p.stop) for p in pauses]} if pauses else {}


def batch_row(time: Time, batch: Batch) -> JSON:
    when = times(time, start=batch.start, end=batch.end)
    return {**batch._asdict(), "size": amount(batch.size), **when}


def _cleaning_row(time: Time, run: CleaningRun, cost: float) -> JSON:
    return {
        "unit": run.unit,
        "copy": run.copy,
        "from": run.from_task,
        "to": run.to_task,
        "cleaning": run.cleaning,
        **times(time, start=run.start, end=run.end),
        "cost": figure(cost),
    }


def quality_run_row(time: Time, run: QualityRun) -> JSON:
    first, residue = run.batches[0], run.quality.residue
    row = {
        "unit": first.unit,
        "copy": first.copy,
        "from": run.from_task,
        "to": run.to_task,
        **times(time, start=first.start, end=run.batches[-1].end),
        "batches": len(run.batches),
        "volume": figure(run.volume, run.volume),
    }
    if residue is not None:
        row["impurity"] = float(f"{residue / run.volume:.9g}") if run.volume > 0 else 0.0
    return row


def ruled_out_row(time: Time, entry: RuledOut) -> JSON:
    row = entry.row
    if isinstance(row, Batch):
        written = {"table": "batches", "id": entry.id, **batch_row(time, row)}
    elif isinstance(row, CleaningRun):
        written = {"table": "cleanings", **_cleaning_row(time, row, 0.0)}
        del written["cost"]
    else:
        written = {"table": "shipments", "order": row.order, "amount": amount(row.amount)}
        written |= times(time, at=row.at)
    return {**written, "reason": entry.reason}
