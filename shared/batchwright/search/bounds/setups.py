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

from batchwright.formulations.cleanings import can_pay
from batchwright.formulations.loads import unit_loads, work_time
from batchwright.formulations.model import Model
from batchwright.formulations.states import last_tasks
from batchwright.plant.model import Mode, Plant, Unit
from batchwright.search.bounds.buckets import Buckets
from batchwright.solvers.algebra import ZERO, Expression, Sum, Variable, total

Task = str | None  # None is the state of a copy that may begin with any task


class Toll(NamedTuple):
    """The least that a change takes."""

    price: float
    periods: int


_FREE = Toll(0.0, 0)


class Setups(NamedTuple):
    """The variables of one mode."""

    made: list[Variable]  # by bucket: how many setups
    carried: list[Variable]  # by bucket: copies that open it with this as their last task
    family_entries: Expression  # how often a copy enters its family, or begins in it


def least_toll(plant: Plant, unit: Unit, before: Task, after: str) -> Toll | None:
    """None if the change is forbidden."""
    change = unit.changes.get((before, after)) if before else None
    # A quality run takes only batches. A cleaning that can pay has its own variable already.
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
    """The copies of one unit, flowing from family to family through the buckets."""

    def __init__(self, model: Model, buckets: Buckets, unit: Unit) -> None:
        self._model, self._program = model, model.program
        self._buckets, self._unit = buckets, unit
        self._time = [Sum() for _ in range(len(buckets))]
        tasks: list[Task] = list(dict.fromkeys([*last_tasks(unit), None]))
        self._tolls = {
            (before, after): least_toll(model.plant, unit, before, after)
            for before in tasks
            for after in unit.modes
        }
        self._families = self._group(tasks)
        new = self._program.continuous
        self._carried = {t: [new(0, unit.count) for _ in range(len(buckets) + 1)] for t in tasks}
        self._count: dict[Task, list[Variable]]
        self._count = {t: [new() for _ in range(len(buckets))] for t in unit.modes}
        self._entries = [Sum() for _ in self._families]
        for entries, family in zip(self._entries, self._families, strict=True):
            entries += total(self._carried[task][0] for task in family)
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

    def take_time(self, loads: dict[tuple[Unit, int], Sum]) -> None:
        """Batches and changeovers share a bucket. Each copy's first may be made before it."""
        unit, program = self._unit, self._program
        longest = max(toll.periods for toll in self._tolls.values() if toll)
        if not longest:
            return
        busy: defaultdict[int, Sum] = defaultdict(Sum)
        for interval, (start, _) in enumerate(self._model.scope.grid.intervals):
            busy[self._buckets.containing(start)] += loads.get((unit, interval), ZERO)
        ahead = ZERO
        for bucket in range(len(self._buckets)):
            done, ahead = ahead, program.continuous(0, longest * unit.count)
            room = unit.count * work_time(unit, *self._buckets.points[bucket : bucket + 2])
            taken = busy[bucket] + self._time[bucket] + ahead - done
            program.add(taken <= room, name=("bucket_time", unit.name, bucket))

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
        states = [running.get(n, unit.outset(n).last_task) for n in range(1, unit.count + 1)]
        for task, carried in self._carried.items():
            self._program.lower[carried[0]] = self._program.upper[carried[0]] = states.count(task)

    def _change(self, bucket: int) -> None:
        """The arcs between families, and the balance of copies in each."""
        arriving, leaving = ([Sum() for _ in self._families] for _ in range(2))
        for i, origin in enumerate(self._families):
            for j, target in enumerate(self._families):
                before, after = origin[0], target[-1]
                if after is None or before == after:
                    continue
                if toll := self._tolls.get((before, after)):
                    arc = self._pay(toll, bucket)
                    leaving[i] += arc
                    arriving[j] += arc
                    if i != j:
                        self._entries[j] += arc
        for family, into, out in zip(self._families, arriving, leaving, strict=True):
            where = (self._unit.name, family[0], bucket)
            opening = total(self._carried[task][bucket] for task in family)
            closing = total(self._carried[task][bucket + 1] for task in family)
            setups = total(self._count[task][bucket] for task in family if task in self._count)
            self._program.add(opening + into == out + closing, name=("family_balance", where))
            self._program.add(into == setups, name=("family_setups", where))

    def _carry(self, task: Task, bucket: int) -> None:
        """A copy comes to a task only by a setup, and a setup is a batch."""
        if task is None or task not in self._count:
            return
        add, where, mode = (
            self._program.add,
            (self._unit.name, task, bucket),
            self._unit.modes[task],
        )
        setups, carried = self._count[task][bucket], self._carried[task]
        runs, toll = self._buckets.runs(mode, bucket), self._tolls[task, task]
        starts = work_time(self._unit, *self._buckets.points[bucket : bucket + 2])
        most = math.ceil(starts / mode.duration)
        add(carried[bucket + 1] <= carried[bucket] + setups, name=("carry_over", where))
        add(runs <= most * (carried[bucket] + setups), name=("set_up_to_run", where))
        if toll == _FREE:
            add(runs >= setups, name=("setup_is_a_batch", where))
        else:  # a rule from the task to itself
            repeats = self._pay(toll, bucket) if toll else ZERO
            add(runs == setups + repeats, name=("setup_is_a_batch", where))

    def _pay(self, toll: Toll, bucket: int) -> Variable:
        """A number of changes, each of which takes its toll."""
        changes = self._program.continuous()
        self._program.add_objective_term(toll.price * changes)
        self._time[bucket] += toll.periods * changes
        return changes
