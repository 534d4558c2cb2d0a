"""Leave out what nothing needs: empty batches, batches of waste, and periodic cleanings."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import replace

from batchwright.checker.audit import Work
from batchwright.checker.working_time import batch_work
from batchwright.finishing.judge import Judge
from batchwright.finishing.supplies import supplied_without
from batchwright.plant.model import Plant
from batchwright.plant.sequences import Lane, change_at, gaps, is_periodic, lanes
from batchwright.schedule import Batch, CleaningRun, Disposal, Schedule

_EMPTY = 1e-7  # of a full batch


def drop_empty_batches(judge: Judge, until: float) -> None:
    """Try them all at once, and halve any lot that the checker refuses."""
    plant = judge.plant
    pinned = {(pin.unit, pin.copy, pin.start) for pin in plant.pins}
    # One that moves a fixed amount is more likely to be needed, so those are tried apart.
    by_kind: dict[bool, list[Batch]] = {False: [], True: []}
    for batch in judge.schedule.batches:
        mode = plant.units[batch.unit].modes[batch.task]
        is_empty = batch.size <= _EMPTY * mode.max_batch
        if is_empty and (batch.unit, batch.copy, batch.start) not in pinned:
            by_kind[any(flow.amount for flow in (*mode.inputs, *mode.outputs))].append(batch)
    for batches in by_kind.values():
        lots = deque([batches] if batches else [])
        while lots and time.monotonic() < until:
            lot = lots.popleft()
            if not judge.accepts(_without(plant, judge.schedule, set(lot))) and len(lot) > 1:
                lots += lot[: len(lot) // 2], lot[len(lot) // 2 :]


def drop_wasted_batches(judge: Judge, until: float) -> None:
    """Try without each batch that puts out no more than is thrown away after it, the last first."""
    plant = judge.plant
    if not judge.schedule.disposals:
        return
    pinned = {(pin.unit, pin.copy, pin.start) for pin in plant.pins}
    for batch in sorted(judge.schedule.batches, key=lambda batch: -batch.start):
        if time.monotonic() >= until:
            return
        place = batch.unit, batch.copy, batch.start
        if place not in pinned and _is_wasted(batch_work(plant, batch), judge.schedule.disposals):
            works = judge.verdict.works  # the batches come first
            work = next(each for each in works if (each.unit, each.copy, each.start) == place)
            judge.accepts(supplied_without(judge, _without(plant, judge.schedule, {batch}), work))


def _is_wasted(batch: Work, disposals: Collection[Disposal]) -> bool:
    return any(
        0
        < amount * (1 - _EMPTY)
        <= sum(d.amount for d in disposals if d.material == name and d.at >= point)
        for name, point, amount in batch.flows()
    )


def drop_spare_cleanings(judge: Judge, until: float) -> None:
    """Try at once all that the count of batches can do without, and failing that each alone."""
    refused: set[CleaningRun] = set()

    def drop(runs: Collection[CleaningRun]) -> bool:
        kept = tuple(run for run in judge.schedule.cleanings if run not in runs)
        return judge.accepts(replace(judge.schedule, cleanings=kept))

    spare = list(_spare_cleanings(judge.plant, judge.schedule, refused))
    if not spare or time.monotonic() >= until or drop(set(spare)):
        return
    while time.monotonic() < until:
        run = next(_spare_cleanings(judge.plant, judge.schedule, refused), None)
        if run is None:
            return
        if not drop({run}):
            refused.add(run)


def _spare_cleanings(
    plant: Plant, schedule: Schedule, needed: Collection[CleaningRun]
) -> Iterator[CleaningRun]:
    """The periodic cleanings without which the next one still comes in time."""
    periodic: dict[Lane, list[CleaningRun]] = defaultdict(list)
    for run in sorted(schedule.cleanings, key=lambda run: run.start):
        if is_periodic(plant, run):
            periodic[run.unit, run.copy].append(run)
    by_lane = lanes(schedule.batches)
    for (name, copy), runs in periodic.items():
        unit, starts = plant.units[name], [batch.start for batch in by_lane[name, copy]]
        assert unit.clean_every is not None
        done = [*(bisect_left(starts, run.start) for run in runs), len(starts)]
        cleaned_after = -unit.outset(copy).since
        for index, run in enumerate(runs):
            is_past = plant.past is not None and run.start < plant.past.now
            if (
                is_past
                or run in needed
                or done[index + 1] - cleaned_after > unit.clean_every.batches
            ):
                cleaned_after = done[index]
            else:
                yield run


def _without(plant: Plant, schedule: Schedule, dropped: Collection[Batch]) -> Schedule:
    """The schedule without these batches, and with the cleanings that the new neighbours need."""
    batches = tuple(batch for batch in schedule.batches if batch not in dropped)
    touched = {(batch.unit, batch.copy) for batch in dropped}
    cleanings: list[CleaningRun] = []
    old: dict[Lane, list[CleaningRun]] = defaultdict(list)
    for run in schedule.cleanings:
        (old[run.unit, run.copy] if (run.unit, run.copy) in touched else cleanings).append(run)
    by_lane = lanes(batches)
    for lane in sorted(touched):
        unit, waiting = plant.units[lane[0]], deque(sorted(old[lane], key=lambda run: run.start))
        for gap in gaps(unit, by_lane.get(lane, [])):
            between = []
            while waiting and waiting[0].start <= gap.batch.start:
                between.append(waiting.popleft())
            periodic = [run for run in between if is_periodic(plant, run)]
            between = [run for run in between if run not in periodic]
            cleanings += periodic
            change = change_at(unit, gap)
            if not (change and change.cleanings and gap.before):
                continue
            pair = (gap.before, gap.batch.task)
            if any(run.cleaning == way.name for run in periodic for way in change.cleanings):
                continue
            if same := [run for run in between if (run.from_task, run.to_task) == pair]:
                cleanings.append(same[0])
            elif between or not change.quality:
                way = min(change.cleanings, key=lambda w: (plant.cleaning_price(w), w.duration))
                start = min([*(run.start for run in between), gap.batch.start - way.duration])
                cleanings.append(CleaningRun(*lane, *pair, way.name, start, start + way.duration))
        cleanings += (run for run in waiting if is_periodic(plant, run))
    return replace(schedule, batches=batches, cleanings=tuple(cleanings))
