"""The schedule that a model's solution stands for, and the way back."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict

from batchwright.formulations.fixed import activities
from batchwright.formulations.model import (
    BatchStart,
    CleaningStart,
    Model,
    Sequences,
    timed_flows,
)
from batchwright.formulations.rules.batches import is_binding
from batchwright.formulations.rules.exchanges import bought_as_drawn
from batchwright.formulations.scope import Lane
from batchwright.plant.model import Plant
from batchwright.schedule import Batch, CleaningRun, Purchase, Schedule, Shipment, Transfer
from batchwright.solvers.program import Column, Values, unit_for, value_of

_NOISE = 1e-9


def read_schedule(model: Model, values: Values) -> Schedule:
    scope = model.scope
    read = model.deal_out
    batches, cleanings = read(values) if read else _read_lanes(model, values)
    work = Schedule(
        tuple(sorted([*batches, *scope.fixed.batches], key=lambda b: (b.start, b.unit, b.copy))),
        tuple(sorted([*cleanings, *scope.fixed.cleanings], key=lambda c: (c.start, c.unit))),
    )
    plant = model.plant
    magnitudes = plant.magnitudes.materials
    shipments = [
        Shipment(order, point, tidy(values[column], magnitudes[plant.orders[order].material]))
        for (order, point), column in model.shipments.items()
        if values[column] > 0
    ]
    purchases = [
        Purchase(material, point, tidy(values[column], magnitudes[material]))
        for (material, point), column in model.purchases.items()
        if values[column] > 0
    ]
    purchases += purchases_as_drawn(plant, work)
    transfers = [
        move for move in scope.reference.transfers if not scope.first <= move.at <= scope.last
    ]
    transfers += [
        Transfer(tank, material, point, tidy(value_of(terms, values), magnitudes[material]), unit)
        for (tank, material, point, unit), terms in model.transfers.items()
    ]
    return Schedule(
        work.batches,
        work.cleanings,
        tuple(sorted((s for s in shipments if s.amount > 0), key=lambda s: s.at)),
        tuple(sorted((p for p in purchases if p.amount > 0), key=lambda p: p.at)),
        tuple(sorted((t for t in transfers if t.amount), key=lambda t: t.at)),
    )


def tidy(amount: float, magnitude: float) -> float:
    """Without the rounding noise of a solver that counted amounts of this magnitude."""
    unit = unit_for(magnitude)
    if abs(amount) <= _NOISE * unit:
        return 0.0
    return round(amount, 10 - round(math.log10(unit)))


def size_of(plant: Plant, batch: BatchStart, values: Values) -> float:
    """Of each of the batches that start."""
    if batch.size[0] == batch.runs:
        return batch.size[1]
    each = values[batch.size[0]] / round(values[batch.runs])
    size = tidy(each, plant.magnitudes.sizes[batch.mode.task])
    return min(max(size, batch.mode.min_batch), batch.mode.max_batch)


def purchases_as_drawn(plant: Plant, work: Schedule) -> list[Purchase]:
    feeds = bought_as_drawn(plant)
    drawn: defaultdict[tuple[str, int], float] = defaultdict(float)
    for _, recipe, start, end, size in activities(plant, work) if feeds else ():
        for flow, point, _ in timed_flows(recipe, start, end):
            if flow.material in feeds:
                drawn[flow.material, point] += flow.amount + flow.fraction * size
    return [Purchase(*key, amount) for key, amount in drawn.items()]


def starts_of(model: Model, schedule: Schedule) -> dict[Column, float]:
    """How many batches `schedule` starts in each of the model's slots, for a solver to complete.

    A slot that has several columns, as in the RTN, is left open if it runs.
    """
    running = Counter((b.unit, b.copy, b.task, b.start, b.end) for b in schedule.batches)
    slots = defaultdict(list)
    for batch in model.batches:
        if model.program.is_integer[batch.runs]:
            slots[batch.lane, batch.mode.task, batch.start, batch.end].append(batch.runs)
    start = {}
    for (lane, task, begins, ends), columns in slots.items():
        count = sum(running[lane.unit.name, copy, task, begins, ends] for copy in lane.copies)
        if not count or len(columns) == 1:
            start.update(dict.fromkeys(columns, float(count)))
    return start


def _read_lanes(model: Model, values: Values) -> Sequences:
    started: defaultdict[Lane, list[BatchStart]] = defaultdict(list)
    cleaned: defaultdict[Lane, list[CleaningStart]] = defaultdict(list)
    for batch in model.batches:
        if values[batch.runs] > 0.5:
            started[batch.lane].append(batch)
    for run in model.cleanings:
        # Equally good ways across can share a change between them.
        if values[run.runs] > 0.01:
            cleaned[run.lane].append(run)
    batches: list[Batch] = []
    cleanings: list[CleaningRun] = []
    for lane, starts in started.items():
        sequence = [
            Batch(
                lane.unit.name,
                lane.copies[0],
                b.mode.task,
                b.start,
                b.end,
                size_of(model.plant, b, values),
            )
            for b in sorted(starts, key=lambda batch: batch.start)
        ]
        batches += sequence
        cleanings += _needed(model.plant, lane, sequence, cleaned[lane], values)
    return batches, cleanings


def _needed(
    plant: Plant, lane: Lane, sequence: list[Batch], cleanings: list[CleaningStart], values: Values
) -> list[CleaningRun]:
    """One cleaning for each change that has any. Those that no change needs are dropped."""
    cleanings = sorted(cleanings, key=lambda run: run.start)
    starts = [run.start for run in cleanings]
    needed = []
    last_task, free = lane.last_task, lane.opens
    for batch in sequence:
        if last_task and (change := lane.unit.changes.get((last_task, batch.task))):
            between = cleanings[bisect_left(starts, free) : bisect_right(starts, batch.start)]
            fitting = [
                c for c in between if c.cleaning in change.cleanings and c.end <= batch.start
            ]
            if fitting:
                run = max(fitting, key=lambda c: (is_binding(plant, c.cleaning), values[c.runs]))
                where = (batch.unit, batch.copy, last_task, batch.task)
                needed.append(CleaningRun(*where, run.cleaning.name, run.start, run.end))
        last_task, free = batch.task, batch.end
    return needed
