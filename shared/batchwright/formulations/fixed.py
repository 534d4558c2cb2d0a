"""What a schedule's constant part does to stock, resources and tanks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.formulations.activities import timed_flows
from batchwright.formulations.sequences import is_periodic, sequences_of
from batchwright.plant.model import Cleaning, Flow, Mode, Plant, Unit, Use
from batchwright.plant.timing import timing_of
from batchwright.schedule import CleaningRun, Schedule

Series = NDArray[np.float64]


class Effects(NamedTuple):
    """What one batch or cleaning does: its flows with their points and signs, and its loads."""

    flows: list[tuple[Flow, int, int]]
    loads: list[tuple[Use, range]]


def recipe_of(plant: Plant, run: CleaningRun) -> Cleaning:
    unit = plant.units[run.unit]
    if unit.clean_every and is_periodic(unit, run):
        return unit.clean_every.cleaning
    ways = unit.changes[run.from_task, run.to_task].cleanings
    return next(cleaning for cleaning in ways if cleaning.name == run.cleaning)


def effects_of(plant: Plant, schedule: Schedule) -> Iterator[tuple[str, Effects, float]]:
    """The unit, effects and size of each batch and cleaning."""
    for batch in schedule.batches:
        unit = plant.units[batch.unit]
        yield batch.unit, _effects(unit, unit.modes[batch.task], batch.start, batch.end), batch.size
    for run in schedule.cleanings:
        recipe = recipe_of(plant, run)
        if recipe.inputs or recipe.outputs or recipe.uses:
            yield run.unit, _effects(plant.units[run.unit], recipe, run.start, run.end), 0.0


@lru_cache(maxsize=8192)  # a search fixes nearly the same batches for each of its sub-models
def _effects(unit: Unit, recipe: Mode | Cleaning, start: int, end: int) -> Effects:
    timing = timing_of(unit, recipe, start, end)
    return Effects(list(timed_flows(timing)), timing.loads())


class FixedPart:
    """The stock and the loads, by point, of the initial stock, the receipts and some fixed work."""

    def __init__(self, plant: Plant, schedule: Schedule, whole: Schedule | None = None) -> None:
        """`whole` is the schedule it is part of. Without that, a gap can look like a change."""
        points = plant.periods + 1
        moves = {name: [0.0] * points for name in plant.materials}
        in_tanks = {material for tank in plant.tanks.values() for material in tank.materials}
        # What each unit draws (-1) and puts out (1) of the tanks' materials, by point.
        self.unit_flows: defaultdict[tuple[str, str, int, int], float] = defaultdict(float)
        self.load = {name: np.zeros(plant.periods) for name in plant.resources}
        # What arrives of each material that has a shelf life, whatever leaves at the same point.
        self.arrivals = {
            m.name: np.zeros(points) for m in plant.materials.values() if m.shelf_life is not None
        }
        for material in plant.materials.values():
            moves[material.name][0] += material.initial
            for point, amount in material.receipts.items():
                moves[material.name][point] += amount
                if amount > 0 and material.name in self.arrivals:
                    self.arrivals[material.name][point] += amount
        for unit, effects, size in effects_of(plant, schedule):
            for flow, point, sign in effects.flows:
                amount = flow.amount + flow.fraction * size
                moves[flow.material][point] += sign * amount
                if flow.material in in_tanks:
                    self.unit_flows[unit, flow.material, point, sign] += amount
                if sign > 0 and flow.material in self.arrivals:
                    self.arrivals[flow.material][point] += amount
            for use, periods in effects.loads:
                during = slice(max(periods.start, 0), max(periods.stop, 0))
                self.load[use.resource][during] += use.amount + use.per_size * size
        # The level at each point if nothing else happened.
        self.stock: dict[str, Series] = {name: np.cumsum(moves[name]) for name in moves}
        self.held = _held(plant, schedule, whole or schedule)
        for moving in plant.under_way:  # its amounts are among the receipts
            sign = 1 if moving.amount > 0 else -1
            self.unit_flows[moving.unit, moving.material, moving.at, sign] += abs(moving.amount)
            if sign > 0:
                self.held[moving.material][moving.at : moving.release] += moving.amount


def _held(plant: Plant, part: Schedule, whole: Schedule) -> defaultdict[str, Series]:
    """What the quality runs that begin in `part` keep back."""
    held: defaultdict[str, Series] = defaultdict(lambda: np.zeros(plant.periods + 1))
    changes = (change for unit in plant.units.values() for change in unit.changes.values())
    if not part.batches or not any(change.quality and change.quality.hold for change in changes):
        return held
    fixed = set(part.batches)
    for steps in sequences_of(plant, whole).values():
        for first in (step for step in steps if step.holds and step.batch in fixed):
            run = Schedule(tuple(step.batch for step in steps[first.run.start : first.run.stop]))
            for _, effects, size in effects_of(plant, run):
                for flow, point, sign in effects.flows:
                    if sign > 0:
                        amount = flow.amount + flow.fraction * size
                        held[flow.material][point : run.batches[-1].end] += amount
    return held
