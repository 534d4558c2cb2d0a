"""A schedule as a sequence of batches on each copy of each unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from batchwright.plant.model import Plant, Unit
from batchwright.schedule import Batch, CleaningRun, Schedule

Copy = tuple[str, int]  # a unit and the number of one of its copies


class Step(NamedTuple):
    """A batch in its sequence, with the cleanings that lead to it."""

    batch: Batch
    cleaning: CleaningRun | None  # the way across its change, unless `periodic` has that
    run: range  # the steps of its quality run, which a draft may not have yet; else only itself
    periodic: tuple[CleaningRun, ...] = ()  # the runs of the unit's periodic cleaning before it
    holds: bool = False  # it begins a quality run that holds its output


def copies_of(plant: Plant) -> list[Copy]:
    return [(u.name, copy) for u in plant.units.values() for copy in range(1, u.count + 1)]


def is_periodic(unit: Unit, run: CleaningRun) -> bool:
    """Whether it is a run of the unit's `clean_every` cleaning, for whatever reason."""
    return unit.clean_every is not None and run.cleaning == unit.clean_every.cleaning.name


def sequences_of(plant: Plant, schedule: Schedule) -> dict[Copy, list[Step]]:
    """The steps on each copy, in order. Cleanings after the last batch are in none."""
    batches: defaultdict[Copy, list[Batch]] = defaultdict(list)
    for batch in sorted(schedule.batches, key=lambda batch: (batch.start, batch)):
        batches[batch.unit, batch.copy].append(batch)
    cleanings: defaultdict[Copy, list[CleaningRun]] = defaultdict(list)
    for run in sorted(schedule.cleanings, key=lambda run: -run.start):
        cleanings[run.unit, run.copy].append(run)
    return {
        copy: _steps(plant.units[copy[0]], copy[1], batches[copy], cleanings[copy])
        for copy in copies_of(plant)
    }


def _steps(unit: Unit, number: int, batches: list[Batch], runs: list[CleaningRun]) -> list[Step]:
    """`runs` are the copy's cleanings, the latest first."""
    steps: list[Step] = []
    last_task, quality_run = unit.outset(number).last_task, range(0)
    for index, batch in enumerate(batches):
        change = (
            unit.changes.get((last_task, batch.task)) if last_task and batch.start >= 0 else None
        )
        cleaning, periodic, holds = None, [], False
        while runs and runs[-1].start <= batch.start:
            run = runs.pop()
            if is_periodic(unit, run):
                periodic.append(run)
            elif change and (run.from_task, run.to_task) == (last_task, batch.task):
                cleaning = run
        listed = {way.name for way in change.cleanings} if change and periodic else ()
        cleaned = cleaning or (periodic and periodic[0].cleaning in listed)
        if change and change.quality and not cleaned:
            quality_run, holds = range(index, index + change.quality.batches), change.quality.hold
        own = quality_run if index in quality_run else range(index, index + 1)
        steps.append(Step(batch, cleaning, own, tuple(periodic), holds))
        last_task = batch.task
    return steps


def schedule_of(steps: list[Step], others: Iterable[CleaningRun] = ()) -> Schedule:
    """The work of some steps, with any other cleanings."""
    cleanings = [step.cleaning for step in steps if step.cleaning]
    cleanings += [run for step in steps for run in step.periodic]
    return Schedule(tuple(step.batch for step in steps), (*cleanings, *others))


def before(plant: Plant, schedule: Schedule, point: int) -> Schedule:
    """The work that starts before `point`."""
    steps = (step for sequence in sequences_of(plant, schedule).values() for step in sequence)
    work = schedule_of([step for step in steps if step.batch.start < point])
    transfers = tuple(move for move in schedule.transfers if move.at < point)
    return Schedule(work.batches, work.cleanings, transfers=transfers)
