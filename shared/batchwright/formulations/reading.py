"""The schedule that a model's solution stands for, and the way back."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping

from batchwright.formulations.activities import BatchStart, CleaningStart
from batchwright.formulations.cleanings import can_pay, is_linked
from batchwright.formulations.feeds import bought_as_drawn
from batchwright.formulations.fixed import effects_of
from batchwright.formulations.model import Model, Sequences
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import Plant
from batchwright.schedule import (
    Batch,
    CleaningRun,
    Disposal,
    Purchase,
    Schedule,
    Shipment,
    Transfer,
)
from batchwright.solvers.algebra import Column, Values, Variable
from batchwright.solvers.program import unit_for

_NOISE = 1e-9


def read_schedule(model: Model, values: Values) -> Schedule:
    plant, scope = model.plant, model.scope
    magnitudes = plant.magnitudes.materials
    batches, cleanings = model.deal_out(values) if model.deal_out else _read_copies(model, values)
    cleanings += _periodic_cleanings(model, values, batches, cleanings)
    work = Schedule(
        tuple(sorted([*batches, *scope.fixed.batches], key=lambda b: (b.start, b.unit, b.copy))),
        tuple(sorted([*cleanings, *scope.fixed.cleanings], key=lambda c: (c.start, c.unit))),
    )

    def amounts(
        variables: Mapping[tuple[str, int], Variable], material_of: Callable[[str], str] = str
    ) -> Iterator[tuple[str, int, float]]:
        for (name, point), variable in variables.items():
            if (amount := variable.value(values)) > 0 and (
                amount := tidy(amount, magnitudes[material_of(name)])
            ):
                yield name, point, amount

    shipments = amounts(model.shipments, lambda order: plant.orders[order].material)
    purchases = [*amounts(model.purchases), *_purchases_as_drawn(plant, work)]
    transfers = [
        move for move in scope.reference.transfers if not scope.first <= move.at <= scope.last
    ]
    transfers += [
        Transfer(tank, material, point, tidy(moved.value(values), magnitudes[material]), unit)
        for (tank, material, point, unit), moved in model.transfers.items()
    ]
    return Schedule(
        work.batches,
        work.cleanings,
        tuple(sorted(map(Shipment._make, shipments), key=lambda s: s.at)),
        tuple(sorted(map(Purchase._make, purchases), key=lambda p: p.at)),
        tuple(sorted((t for t in transfers if t.amount), key=lambda t: t.at)),
        tuple(sorted(map(Disposal._make, amounts(model.disposals)), key=lambda d: d.at)),
    )


def tidy(amount: float, magnitude: float) -> float:
    """Without the rounding noise of a solver that counted amounts of this magnitude."""
    unit = unit_for(magnitude)
    if abs(amount) <= _NOISE * unit:
        return 0.0
    return round(amount, 10 - round(math.log10(unit)))


def size_of(plant: Plant, batch: BatchStart, values: Values) -> float:
    """The size of each of the batches that start."""
    mode, largest = batch.mode, batch.timing.max_batch
    if not isinstance(batch.size, Variable):
        return largest if batch.slot.size is None else batch.slot.size
    each = batch.size.value(values) / round(batch.runs.value(values))
    if mode.batch_multiple and not batch.slot.relaxed:
        each = mode.batch_multiple * round(each / mode.batch_multiple)
    return min(max(tidy(each, plant.magnitudes.sizes[mode.task]), mode.min_batch), largest)


def starts_of(model: Model, schedule: Schedule) -> dict[Column, float]:
    """A warm start for a solver to complete: how many batches `schedule` starts in each slot.

    A slot that has several columns, as in the RTN, is left open if it runs.
    """
    running = Counter((b.unit, b.copy, b.task, b.start, b.end) for b in schedule.batches)
    slots = defaultdict(list)
    for batch in model.batches:
        if not batch.slot.relaxed:
            slots[batch.copy, batch.mode.task, batch.start, batch.end].append(batch.runs.column)
    start = dict(model.warm_start) if model.scope.local else {}
    for (copy, task, begins, ends), columns in slots.items():
        count = sum(running[copy.unit.name, number, task, begins, ends] for number in copy.numbers)
        if not count or len(columns) == 1:
            start.update(dict.fromkeys(columns, float(count)))
    return start


def _purchases_as_drawn(plant: Plant, work: Schedule) -> list[tuple[str, int, float]]:
    feeds = bought_as_drawn(plant)
    if not feeds:
        return []
    drawn: defaultdict[tuple[str, int], float] = defaultdict(float)
    for _, effects, size in effects_of(plant, work):
        for flow, point, _ in effects.flows:
            if flow.material in feeds:
                drawn[flow.material, point] += flow.amount + flow.fraction * size
    return [(*key, amount) for key, amount in drawn.items() if amount > 0]


def _read_copies(model: Model, values: Values) -> Sequences:
    started: defaultdict[UnitCopy, list[BatchStart]] = defaultdict(list)
    cleaned: defaultdict[UnitCopy, list[CleaningStart]] = defaultdict(list)
    for batch in model.batches:
        if batch.runs.value(values) > 0.5:
            started[batch.copy].append(batch)
    for run in model.cleanings:
        # Equally good ways across can share a change between them.
        if run.runs.value(values) > 0.01 and not run.periodic:
            cleaned[run.copy].append(run)
    batches: list[Batch] = []
    cleanings: list[CleaningRun] = []
    for copy, starts in started.items():
        where = (copy.unit.name, copy.numbers[0])
        sequence = [
            Batch(*where, b.mode.task, b.start, b.end, size_of(model.plant, b, values))
            for b in sorted(starts, key=lambda batch: batch.start)
        ]
        batches += sequence
        cleanings += _needed(model.plant, copy, sequence, cleaned[copy], values)
    return batches, cleanings


def _needed(
    plant: Plant,
    copy: UnitCopy,
    sequence: list[Batch],
    cleanings: list[CleaningStart],
    values: Values,
) -> list[CleaningRun]:
    """One cleaning for each change that has any. Those that no change needs are dropped."""
    cleanings = sorted(cleanings, key=lambda run: run.start)
    starts = [run.start for run in cleanings]
    needed, unit = [], copy.unit
    last_task, free = copy.outset.last_task, copy.outset.free_from
    for batch in sequence:
        if last_task and (change := unit.changes.get((last_task, batch.task))):
            between = cleanings[bisect_left(starts, free) : bisect_right(starts, batch.start)]
            fitting = [
                c for c in between if c.cleaning in change.cleanings and c.end <= batch.start
            ]
            if fitting:
                run = max(
                    fitting,
                    key=lambda c: (is_linked(plant, unit, c.cleaning), c.runs.value(values)),
                )
                where = (batch.unit, batch.copy, last_task, batch.task)
                needed.append(CleaningRun(*where, run.cleaning.name, run.start, run.end))
        last_task, free = batch.task, batch.end
    return needed


def _periodic_cleanings(
    model: Model, values: Values, batches: list[Batch], for_changes: list[CleaningRun]
) -> list[CleaningRun]:
    """The runs for `clean_every`, less those that a solver put in because they cost nothing."""
    plant, kept = model.plant, []
    chosen: defaultdict[UnitCopy, list[CleaningStart]] = defaultdict(list)
    for run in model.cleanings:
        if run.periodic and run.runs.value(values) > 0.5:
            chosen[run.copy].append(run)
    for copy, runs in chosen.items():
        rule, where = copy.unit.clean_every, (copy.unit.name, copy.numbers[0])
        assert rule
        own = sorted((b for b in batches if b[:2] == where), key=lambda batch: batch.start)
        starts = [batch.start for batch in own]
        tasks = [copy.outset.last_task or "", *(batch.task for batch in own), ""]
        # Each reset of the count, as the number of batches before it.
        resets = [-copy.outset.since, len(own) + copy.batches_to_follow]
        resets += [bisect_left(starts, run.end) for run in runs]
        resets += [
            bisect_left(starts, run.end)
            for run in for_changes
            if run[:2] == where and run.cleaning == rule.cleaning.name
        ]
        resets.sort()
        for run in runs:
            done = bisect_left(starts, run.end)
            index = max(bisect_left(resets, done), 1)
            happened = plant.past is not None and run.start < plant.past.now
            needed = resets[index + 1] - resets[index - 1] > rule.batches
            if needed or happened or can_pay(plant, rule.cleaning):
                between = (tasks[done], tasks[done + 1])
                kept.append(CleaningRun(*where, *between, rule.cleaning.name, run.start, run.end))
            else:
                del resets[index]
    return kept
