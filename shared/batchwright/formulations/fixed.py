"""What a schedule's constant part does to stock, resources and tanks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from batchwright.formulations.model import timed_flows
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.schedule import Batch, CleaningRun, Schedule

Series = NDArray[np.float64]


def by_copy(schedule: Schedule) -> defaultdict[tuple[str, int], list[Batch]]:
    """The batches of each copy of each unit, in order."""
    sequences: defaultdict[tuple[str, int], list[Batch]] = defaultdict(list)
    for batch in sorted(schedule.batches):
        sequences[batch.unit, batch.copy].append(batch)
    for sequence in sequences.values():
        sequence.sort(key=lambda batch: batch.start)
    return sequences


def recipe_of(plant: Plant, run: CleaningRun) -> Cleaning:
    ways = plant.units[run.unit].changes[run.from_task, run.to_task].cleanings
    return next(cleaning for cleaning in ways if cleaning.name == run.cleaning)


def activities(
    plant: Plant, schedule: Schedule
) -> Iterator[tuple[str, Mode | Cleaning, int, int, float]]:
    """The unit, recipe, start, end and size of each batch and cleaning."""
    for batch in schedule.batches:
        mode = plant.units[batch.unit].modes[batch.task]
        yield batch.unit, mode, batch.start, batch.end, batch.size
    for run in schedule.cleanings:
        yield run.unit, recipe_of(plant, run), run.start, run.end, 0.0


def quality_runs(plant: Plant, schedule: Schedule) -> Iterator[tuple[int, bool, list[Batch]]]:
    """Each run's full length, whether it holds, and those of its batches that are scheduled."""
    cleaned = defaultdict(list)
    for run in schedule.cleanings:
        cleaned[run.unit, run.copy, run.from_task, run.to_task].append(run)
    for (name, copy), sequence in by_copy(schedule).items():
        unit = plant.units[name]
        last_task, free = unit.last_task, 0
        for index, batch in enumerate(sequence):
            change = unit.changes.get((last_task, batch.task)) if last_task else None
            if change and change.quality and batch.start >= 0:
                runs = cleaned[name, copy, last_task or "", batch.task]
                if not any(free <= run.start <= batch.start for run in runs):
                    length = change.quality.batches
                    yield length, change.quality.hold, sequence[index : index + length]
            last_task, free = batch.task, batch.end


class FixedPart:
    def __init__(self, plant: Plant, schedule: Schedule, whole: Schedule | None = None) -> None:
        """`whole` is the schedule it is part of. Without that, a gap can look like a change."""
        points = plant.periods + 1
        moves = {name: [0.0] * points for name in plant.materials}
        in_tanks = {material for tank in plant.tanks.values() for material in tank.materials}
        # What each unit draws (-1) and puts out (1) of the tanks' materials, by point.
        self.unit_flows: defaultdict[tuple[str, str, int, int], float] = defaultdict(float)
        self.load = {name: np.zeros(plant.periods) for name in plant.resources}
        for material in plant.materials.values():
            moves[material.name][0] += material.initial
            for point, amount in material.receipts.items():
                moves[material.name][point] += amount
        for unit, recipe, start, end, size in activities(plant, schedule):
            for flow, point, sign in timed_flows(recipe, start, end):
                amount = flow.amount + flow.fraction * size
                moves[flow.material][point] += sign * amount
                if flow.material in in_tanks:
                    self.unit_flows[unit, flow.material, point, sign] += amount
            for use in recipe.uses:
                self.load[use.resource][max(start, 0) : max(end, 0)] += (
                    use.amount + use.per_size * size
                )
        # The level at each point if nothing else happened.
        self.stock: dict[str, Series] = {name: np.cumsum(moves[name]) for name in moves}
        self.held = _held(plant, schedule, whole or schedule)


def _held(plant: Plant, part: Schedule, whole: Schedule) -> defaultdict[str, Series]:
    held: defaultdict[str, Series] = defaultdict(lambda: np.zeros(plant.periods + 1))
    changes = (change for unit in plant.units.values() for change in unit.changes.values())
    if not any(change.quality and change.quality.hold for change in changes):
        return held
    fixed = set(part.batches)
    for _, holds, batches in quality_runs(plant, whole):
        for batch in batches if holds and batches[0] in fixed else ():
            mode = plant.units[batch.unit].modes[batch.task]
            for flow, point, sign in timed_flows(mode, batch.start, batch.end):
                if sign > 0:
                    amount = flow.amount + flow.fraction * batch.size
                    held[flow.material][point : batches[-1].end] += amount
    return held
