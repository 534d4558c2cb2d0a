"""The order of batches on each copy of a unit, and the changes between them."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from batchwright.plant.model import Change, Cleaning, Plant, Unit
from batchwright.schedule import Batch, CleaningRun, Schedule

Lane = tuple[str, int]  # a unit and one of its copies


class Gap(NamedTuple):
    """What lies before a batch on its copy."""

    before: str | None  # the task run last; None on a clean unit and before a running batch
    start: int
    batch: Batch


def lanes(batches: Iterable[Batch]) -> dict[Lane, list[Batch]]:
    found: dict[Lane, list[Batch]] = defaultdict(list)
    for batch in sorted(batches, key=lambda batch: batch.start):
        found[batch.unit, batch.copy].append(batch)
    return found


def gaps(unit: Unit, batches: Sequence[Batch]) -> Iterator[Gap]:
    if not batches:
        return
    before, free_from, _ = unit.outset(min(max(batches[0].copy, 1), unit.count))
    for batch in batches:
        yield Gap(before if batch.start >= 0 else None, free_from, batch)
        before, free_from = batch.task, max(batch.end, 0)


def change_at(unit: Unit, gap: Gap) -> Change | None:
    return None if gap.before is None else unit.changes.get((gap.before, gap.batch.task))


def is_free(cleaning: Cleaning) -> bool:
    """Whether a cleaning takes no time, money or material, so that a result need not list it."""
    return not (cleaning.duration or cleaning.cost or cleaning.inputs or cleaning.outputs)


def cleaning_of(plant: Plant, run: CleaningRun) -> Cleaning | None:
    """The recipe of a cleaning, if it is the unit's periodic one or its change offers it."""
    unit = plant.units.get(run.unit)
    if unit and unit.clean_every and run.cleaning == unit.clean_every.cleaning.name:
        return unit.clean_every.cleaning
    change = unit.changes.get((run.from_task, run.to_task)) if unit else None
    ways = change.cleanings if change else ()
    return next((way for way in ways if way.name == run.cleaning), None)


def is_periodic(plant: Plant, run: CleaningRun) -> bool:
    """Whether this is the cleaning that its unit needs every so many batches."""
    unit = plant.units.get(run.unit)
    return bool(unit and unit.clean_every and run.cleaning == unit.clean_every.cleaning.name)


def _is_only_periodic(plant: Plant, run: CleaningRun) -> bool:
    if not is_periodic(plant, run):
        return False
    change = plant.units[run.unit].changes.get((run.from_task, run.to_task))
    return change is None or all(way.name != run.cleaning for way in change.cleanings)


def with_neighbours(plant: Plant, schedule: Schedule) -> Schedule:
    """Let each periodic cleaning name the tasks before and after it, or "" where there is none."""
    if not any(unit.clean_every for unit in plant.units.values()):
        return schedule
    by_lane = lanes(schedule.batches)

    def named(run: CleaningRun) -> CleaningRun:
        batches = by_lane[run.unit, run.copy]
        index = bisect_left(batches, run.start, key=lambda batch: batch.start)
        first = plant.units[run.unit].outset(run.copy).last_task
        tasks = [first or "", *(batch.task for batch in batches), ""]
        return run._replace(from_task=tasks[index], to_task=tasks[index + 1])

    runs = (named(run) if is_periodic(plant, run) else run for run in schedule.cleanings)
    return replace(schedule, cleanings=tuple(runs))


def with_free_cleanings(plant: Plant, schedule: Schedule) -> Schedule:
    """Put back the cleanings that results leave out, each just before its batch."""
    points: dict[tuple[str, int, str, str], list[int]] = defaultdict(list)
    for run in schedule.cleanings:
        if not _is_only_periodic(plant, run):
            points[run.unit, run.copy, run.from_task, run.to_task].append(run.start)
    added = []
    for (name, copy), batches in lanes(schedule.batches).items():
        if name not in plant.units:
            continue
        for gap in gaps(plant.units[name], batches):
            change = change_at(plant.units[name], gap)
            free = next(filter(is_free, change.cleanings), None) if change else None
            if free and gap.before:
                key, at = (name, copy, gap.before, gap.batch.task), gap.batch.start
                if not any(gap.start <= point <= at for point in points[key]):
                    added.append(CleaningRun(*key, free.name, at, at))
    return replace(schedule, cleanings=(*schedule.cleanings, *added))
