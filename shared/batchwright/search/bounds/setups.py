"""Setups in big buckets, with carry-over and sequence-dependent changeovers between families.

A setup is a batch whose copy ran another task before it, or none. The copies of a unit flow from
family to family, and each change takes at least the price and the time of its cheapest and its
quickest way. The flow may pass through any third task, at the cost of a batch of it, so nothing
rests on the triangle inequality.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

from batchwright.formulations.flow.aggregate import unit_loads, up_time
from batchwright.formulations.model import Model
from batchwright.formulations.rules.batches import can_pay
from batchwright.plant.model import Mode, Plant, Unit
from batchwright.search.bounds.buckets import Buckets
from batchwright.solvers.program import Column, Terms, minus, ones, scaled

Task = str | None  # None is the state of a copy that may begin with any task


class Toll(NamedTuple):
    """The least that a change takes."""

    price: float
    periods: int


_FREE = Toll(0.0, 0)


class Setups(NamedTuple):
    """The columns of one mode."""

    made: list[Column]  # by bucket: how many setups
    carried: list[Column]  # by bucket: copies that open it with this as their last task
    family_entries: Terms  # how often a copy enters its family, or begins in it


def least_toll(plant: Plant, unit: Unit, before: Task, after: str) -> Toll | None:
    """None if the change is forbidden."""
    change = unit.changes.get((before, after)) if before else None
    # A quality run takes only batches. A cleaning that can pay has its own column already.
    if change is None or change.quality or any(can_pay(plant, way) for way in change.cleanings):
        return _FREE
    if not change.cleanings:
        return None
    price = min(plant.cleaning_price(way) for way in change.cleanings)
    return Toll(price, min(way.duration for way in change.cleanings))


def add_setups(model: Model, buckets: Buckets) -> dict[Mode, Setups]:
    """Add the flow of each unit on which some change is not free."""
    plant, loads, setups = model.plant, unit_loads(model, 0), {}
    for unit in plant.units.values():
        if any(least_toll(plant, unit, *pair) != _FREE for pair in unit.changes):
            flow = _SetupFlow(model, buckets, unit)
            setups.update(flow.setups)
            flow.take_time(loads)
    return setups


class _SetupFlow:
    def __init__(self, model: Model, buckets: Buckets, unit: Unit) -> None:
        self._model, self._program = model, model.program
        self._buckets, self._unit = buckets, unit
        self._time: list[Terms] = [[] for _ in range(len(buckets))]
        tasks: list[Task] = list(dict.fromkeys([*unit.modes, unit.last_task, None]))
        self._tolls = {
            (before, after): least_toll(model.plant, unit, before, after)
            for before in tasks
            for after in unit.modes
        }
        self._families = self._group(tasks)
        new = self._program.continuous
        self._carried = {t: [new(0, unit.count) for _ in range(len(buckets) + 1)] for t in tasks}
        self._count: dict[Task, list[Column]]
        self._count = {t: [new() for _ in range(len(buckets))] for t in unit.modes}
        self._entries = [ones(self._carried[t][0] for t in family) for family in self._families]
        self._open()
        for bucket in range(len(buckets)):
            self._change(bucket)
            for task in tasks:
                self._carry(task, bucket)
        self.setups = {
            unit.modes[task]: Setups(self._count[task], self._carried[task], entries)
            for family, entries in zip(self._families, self._entries, strict=True)
            for task in family
            if task is not None and task in unit.modes
        }

    def take_time(self, loads: dict[tuple[Unit, int], Terms]) -> None:
        """Batches and changeovers share a bucket. Each copy's first may be made before it."""
        unit, program = self._unit, self._program
        longest = max(toll.periods for toll in self._tolls.values() if toll)
        busy: defaultdict[int, Terms] = defaultdict(list)
        for interval, (start, _) in enumerate(self._model.scope.clock.intervals):
            busy[self._buckets.containing(start)] += loads.get((unit, interval), [])
        ahead: Terms = []
        for bucket in range(len(self._buckets) if longest else 0):
            done, ahead = ahead, [(program.continuous(0, longest * unit.count), 1.0)]
            room = unit.count * up_time(unit, *self._buckets.points[bucket : bucket + 2])
            program.at_most(busy[bucket] + self._time[bucket] + ahead + minus(done), room)

    def _group(self, tasks: list[Task]) -> list[list[Task]]:
        """Families of tasks that no toll tells apart."""
        tolls, modes = self._tolls, self._unit.modes

        def alike(a: Task, b: Task) -> bool:
            if a is None or b is None or a not in modes or b not in modes:
                return False
            return (
                tolls[a, b] == tolls[b, a]
                and all(tolls[a, t] == tolls[b, t] for t in modes if t not in (a, b))
                and all(tolls[t, a] == tolls[t, b] for t in tasks if t not in (a, b))
            )

        families: list[list[Task]] = []
        for task in tasks:
            if family := next((f for f in families if alike(f[0], task)), None):
                family.append(task)
            else:
                families.append([task])
        return families

    def _open(self) -> None:
        """Each copy begins after its running batch, or else after the unit's last task."""
        unit, pins = self._unit, self._model.plant.pins
        running = {pin.copy: pin.task for pin in pins if pin.unit == unit.name and pin.start < 0}
        states = [running.get(copy, unit.last_task) for copy in range(1, unit.count + 1)]
        for task, carried in self._carried.items():
            self._program.lower[carried[0]] = self._program.upper[carried[0]] = states.count(task)

    def _change(self, bucket: int) -> None:
        """The arcs between families, and the balance of copies in each."""
        arriving: list[Terms] = [[] for _ in self._families]
        leaving: list[Terms] = [[] for _ in self._families]
        for i, origin in enumerate(self._families):
            for j, target in enumerate(self._families):
                before, after = origin[0], target[-1]
                if (
                    after is not None
                    and before != after
                    and (toll := self._tolls.get((before, after)))
                ):
                    arc = self._pay(toll, bucket)
                    leaving[i] += arc
                    arriving[j] += arc
                    self._entries[j] += arc if i != j else []
        for family, into, out in zip(self._families, arriving, leaving, strict=True):
            opening = ones(self._carried[task][bucket] for task in family)
            closing = ones(self._carried[task][bucket + 1] for task in family)
            self._program.equal(opening + into + minus(out + closing), 0)
            setups = ones(self._count[task][bucket] for task in family if task in self._count)
            self._program.equal(into + minus(setups), 0)

    def _carry(self, task: Task, bucket: int) -> None:
        """A copy comes to a task only by a setup, and a setup is a batch."""
        if task is None or task not in self._count:
            return
        setups, carried = [(self._count[task][bucket], 1.0)], self._carried[task]
        self._program.at_most([(carried[bucket + 1], 1), (carried[bucket], -1), *minus(setups)], 0)
        mode = self._unit.modes[task]
        runs = self._buckets.runs(mode, bucket)
        starts = up_time(self._unit, *self._buckets.points[bucket : bucket + 2])
        most = math.ceil(starts / mode.duration)
        self._program.at_most(runs + scaled([(carried[bucket], 1), *setups], -most), 0)
        repeats = runs + minus(setups)
        toll = self._tolls[task, task]
        if toll == _FREE:
            self._program.at_least(repeats, 0)
        else:  # a rule from the task to itself
            self._program.equal(repeats + (minus(self._pay(toll, bucket)) if toll else []), 0)

    def _pay(self, toll: Toll, bucket: int) -> Terms:
        changes = self._program.continuous()
        self._program.charge([(changes, 1)], toll.price)
        if toll.periods:
            self._time[bucket].append((changes, toll.periods))
        return [(changes, 1.0)]
