"""A schedule as a sequence of batches on each copy of each unit."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from batchwright.formulations.fixed import by_copy
from batchwright.plant.model import Plant
from batchwright.schedule import Batch, CleaningRun, Schedule

Copy = tuple[str, int]  # a unit and the number of one of its copies


class Step(NamedTuple):
    """A batch in its sequence, with the changeover that leads to it."""

    batch: Batch
    cleaning: CleaningRun | None  # the one that leads to it
    run: range  # the steps of its quality run, which a draft may not have yet; else only itself


def copies_of(plant: Plant) -> list[Copy]:
    return [(u.name, copy) for u in plant.units.values() for copy in range(1, u.count + 1)]


def sequences_of(plant: Plant, schedule: Schedule) -> dict[Copy, list[Step]]:
    cleanings: defaultdict[tuple[str, int, str, str], list[CleaningRun]] = defaultdict(list)
    for run in sorted(schedule.cleanings, key=lambda run: -run.start):
        cleanings[run.unit, run.copy, run.from_task, run.to_task].append(run)
    batches = by_copy(schedule)
    sequences = {}
    for name, copy in copies_of(plant):
        unit = plant.units[name]
        steps: list[Step] = []
        last_task, quality_run = unit.last_task, range(0)
        for index, batch in enumerate(batches[name, copy]):
            cleaning = None
            if last_task and batch.start >= 0 and (last_task, batch.task) in unit.changes:
                waiting = cleanings[name, copy, last_task, batch.task]
                quality = unit.changes[last_task, batch.task].quality
                if waiting and waiting[-1].start <= batch.start:
                    cleaning = waiting.pop()
                elif quality:
                    quality_run = range(index, index + quality.batches)
            own = quality_run if index in quality_run else range(index, index + 1)
            steps.append(Step(batch, cleaning, own))
            last_task = batch.task
        sequences[name, copy] = steps
    return sequences


def schedule_of(steps: list[Step]) -> Schedule:
    cleanings = tuple(step.cleaning for step in steps if step.cleaning)
    return Schedule(tuple(step.batch for step in steps), cleanings)


def before(plant: Plant, schedule: Schedule, point: int) -> Schedule:
    """The work that starts before `point`."""
    steps = (step for sequence in sequences_of(plant, schedule).values() for step in sequence)
    kept = [step for step in steps if step.batch.start < point]
    work = schedule_of(kept)
    transfers = tuple(move for move in schedule.transfers if move.at < point)
    return Schedule(work.batches, work.cleanings, transfers=transfers)
