"""What keeps a task from ever running on a unit: too small a crew, or no way to change to it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from batchwright.checker.audit import Series
from batchwright.explain.feed_graph import FeedGraph
from batchwright.plant.model import Change, Cleaning, Mode, Plant, Unit, Use
from batchwright.problem.wording import number

Capacity = TypeVar("Capacity", float, Series)


class Barrier(NamedTuple):
    """Something that stops or hinders a task, whatever the schedule."""

    kind: str  # resource, material, changeover or calendar
    name: str
    words: str


class ResourceNeed(NamedTuple):
    """What a recipe takes of a resource, over all its uses, during one stretch of its work."""

    resource: str
    amount: float
    per_size: float
    first: int  # periods worked
    last: int

    def of(self, size: float) -> float:
        return self.amount + self.per_size * size


def needs(recipe: Mode | Cleaning) -> Iterator[ResourceNeed]:
    """What even its shortest run takes. A cleaning that takes no time needs nothing."""
    spans: dict[str, list[tuple[Use, int]]] = defaultdict(list)
    for use in recipe.uses:
        last = recipe.duration if use.duration is None else use.at + use.duration
        if use.at < (last := min(last, recipe.duration)):
            spans[use.resource].append((use, last))
    for resource, own in spans.items():
        for first, last in pairwise(sorted({p for use, end in own for p in (use.at, end)})):
            uses = [use for use, end in own if use.at <= first < end]
            amount, per_size = sum(u.amount for u in uses), sum(u.per_size for u in uses)
            if amount or per_size:
                yield ResourceNeed(resource, amount, per_size, first, last)


def with_tolerance(plant: Plant, capacity: Capacity) -> Capacity:
    """The most load that the checker lets a resource of this capacity bear."""
    return capacity + plant.tolerance.relative * (1 + capacity)


def longest_stretch(plant: Plant, barred: Iterable[int], first: int = 0) -> int:
    """The most periods in a row, from `first` to the horizon, of which none is barred."""
    edges = sorted({first - 1, plant.periods, *(p for p in barred if first <= p < plant.periods)})
    return max((after - before - 1 for before, after in pairwise(edges)), default=0)


def draws(cleaning: Cleaning) -> dict[str, float]:
    """How much of each material one run of a cleaning draws."""
    total: dict[str, float] = defaultdict(float)
    for flow in cleaning.inputs:
        total[flow.material] += flow.amount
    return total


class Barriers:
    """Finds the barrier, if there is one, to a mode or to a change between tasks."""

    def __init__(self, graph: FeedGraph) -> None:
        self._graph, self._plant = graph, graph.plant
        self.peak = {name: max(r.capacity, default=0) for name, r in self._plant.resources.items()}
        self._of_changes: dict[tuple[str, Change], Barrier | None] = {}
        self._of_units: dict[str, dict[str, Barrier]] = {}

    def to_mode(self, mode: Mode) -> Barrier | None:
        if lack := self._too_few(mode, mode.min_batch):
            return lack._replace(words=f"{mode.task} {lack.words}")
        if mode.unit not in self._of_units:
            self._of_units[mode.unit] = self._out_of_reach(self._plant.units[mode.unit])
        return self._of_units[mode.unit].get(mode.task)

    def to_change(self, unit: Unit, before: str, after: str) -> Barrier | None:
        change = unit.changes.get((before, after))
        if change is None or change.quality:
            return None
        if (unit.name, change) not in self._of_changes:
            ways = [self._to_cleaning(unit, way) for way in change.cleanings]
            forbidden = Barrier("changeover", "", "is forbidden")
            self._of_changes[unit.name, change] = next(iter(ways), forbidden) if all(ways) else None
        if (barrier := self._of_changes[unit.name, change]) is None:
            return None
        words = f"the change from {before} to {after} on {unit.name} {barrier.words}"
        return Barrier(barrier.kind, barrier.name or unit.name, words)

    def _too_few(self, recipe: Mode | Cleaning, size: float = 0) -> Barrier | None:
        for each in needs(recipe):
            name, need = each.resource, each.of(size)
            if need > with_tolerance(self._plant, peak := self.peak[name]):
                words = f"needs {number(need)} of {name}, whose capacity is at most {number(peak)}"
                return Barrier("resource", name, words)
        return None

    def _to_cleaning(self, unit: Unit, way: Cleaning) -> Barrier | None:
        what = f"takes the cleaning {way.name}, which" if way.name else "takes a cleaning that"
        if lack := self._too_few(way):
            return lack._replace(words=f"{what} {lack.words}")
        if unit.calendar and unit.closed and way.duration > self._longest_open[unit.name]:
            words = f"{what} is longer than the calendar {unit.calendar} is ever open at a stretch"
            return Barrier("calendar", unit.calendar, words)
        for name, amount in draws(way).items():
            material = self._plant.materials[name]
            there = material.initial + sum(max(each, 0) for each in material.receipts.values())
            endless = self._graph.makers[name] or name in self._graph.unlimited
            endless = endless or material.purchase_price is not None
            if not endless and amount > there + self._plant.tolerance.of_material(name, amount):
                has = f"only {number(there)}" if there else "none"
                words = f"{what} draws {number(amount)} of {name}, and the plant has {has}"
                return Barrier("material", name, words)
        return None

    def _out_of_reach(self, unit: Unit) -> dict[str, Barrier]:
        """The tasks that no chain of changes leads to from what the unit last ran."""
        last = self._last_tasks.get(unit.name, {})
        starts = [last.get(copy, unit.outset(copy).last_task) for copy in range(1, unit.count + 1)]
        reached = [task for task in dict.fromkeys(starts) if task]
        if None in starts:  # a clean copy may begin with anything
            return {}
        left = {task: why for task in unit.modes if (why := self.to_change(unit, reached[0], task))}
        reached += [task for task in unit.modes if task not in left]
        for before in reached:
            for task in [task for task in left if not self.to_change(unit, before, task)]:
                del left[task]
                reached.append(task)
        return left

    @cached_property
    def _longest_open(self) -> dict[str, int]:
        return {n: longest_stretch(self._plant, u.closed) for n, u in self._plant.units.items()}

    @cached_property
    def _last_tasks(self) -> dict[str, dict[int, str]]:
        """By unit and copy, the last batch before the plan is free."""
        last: dict[str, dict[int, str]] = defaultdict(dict)
        for pin in sorted(self._plant.pins, key=lambda pin: pin.start):
            if pin.start < self._plant.frozen_until:
                last[pin.unit][pin.copy] = pin.task
        return last
