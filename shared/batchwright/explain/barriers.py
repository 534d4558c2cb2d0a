"""What keeps a task from ever running on a unit: too small a crew, or no way to change to it."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from batchwright.checker.audit import slack
from batchwright.explain.routes import RecipeGraph
from batchwright.plant.model import Change, Cleaning, Mode, Unit
from batchwright.problem.wording import number


class Barrier(NamedTuple):
    kind: str  # resource, material or changeover
    name: str
    words: str


def needs(recipe: Mode | Cleaning, size: float = 0) -> dict[str, float]:
    """By resource. A cleaning that takes no time needs none."""
    total: dict[str, float] = defaultdict(float)
    for resource, amount, per_size, *_ in recipe.uses if recipe.duration else ():
        total[resource] += amount + per_size * size
    return {resource: amount for resource, amount in total.items() if amount}


def draws(cleaning: Cleaning) -> dict[str, float]:
    total: dict[str, float] = defaultdict(float)
    for flow in cleaning.inputs:
        total[flow.material] += flow.amount
    return total


class Barriers:
    def __init__(self, routes: RecipeGraph) -> None:
        self._routes, self._plant = routes, routes.plant
        self.peak = {name: max(r.capacity, default=0) for name, r in self._plant.resources.items()}
        self._of_changes: dict[Change, Barrier | None] = {}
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
        if change not in self._of_changes:
            ways = [self._to_cleaning(way) for way in change.cleanings]
            forbidden = Barrier("changeover", "", "is forbidden")
            self._of_changes[change] = next(iter(ways), forbidden) if all(ways) else None
        if (barrier := self._of_changes[change]) is None:
            return None
        words = f"the change from {before} to {after} on {unit.name} {barrier.words}"
        return Barrier(barrier.kind, barrier.name or unit.name, words)

    def _too_few(self, recipe: Mode | Cleaning, size: float = 0) -> Barrier | None:
        for name, need in needs(recipe, size).items():
            if need > (peak := self.peak[name]) + slack(peak):
                words = f"needs {number(need)} of {name}, whose capacity is at most {number(peak)}"
                return Barrier("resource", name, words)
        return None

    def _to_cleaning(self, way: Cleaning) -> Barrier | None:
        what = f"takes the cleaning {way.name}, which"
        if lack := self._too_few(way):
            return lack._replace(words=f"{what} {lack.words}")
        for name, amount in draws(way).items():
            material = self._plant.materials[name]
            there = material.initial + sum(material.receipts.values())
            endless = self._routes.makers[name] or name in self._routes.unlimited
            if not endless and amount > there + slack(amount):
                has = f"only {number(there)}" if there else "none"
                words = f"{what} draws {number(amount)} of {name}, and the plant has {has}"
                return Barrier("material", name, words)
        return None

    def _out_of_reach(self, unit: Unit) -> dict[str, Barrier]:
        """The tasks that no chain of changes leads to from what the unit last ran."""
        last = self._last_tasks.get(unit.name, {})
        starts = [*last.values(), *([unit.last_task] if len(last) < unit.count else [])]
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
    def _last_tasks(self) -> dict[str, dict[int, str]]:
        """By unit and copy, the last batch before the plan is free."""
        last: dict[str, dict[int, str]] = defaultdict(dict)
        for pin in sorted(self._plant.pins, key=lambda pin: pin.start):
            if pin.start < self._plant.frozen_until:
                last[pin.unit][pin.copy] = pin.task
        return last
