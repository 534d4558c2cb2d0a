"""When a task can run on a unit, how many at once and how large, with all else idle."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from batchwright.checker.audit import NOISE, slack, stretches
from batchwright.explain.barriers import Barrier, Barriers, needs
from batchwright.explain.routes import RecipeGraph
from batchwright.plant.model import Mode
from batchwright.problem.wording import counted, number


class Leeway(NamedTuple):
    windows: list[slice]  # of periods
    copies: int
    largest: float
    held_by: Barrier | None = None  # what makes it less than the unit itself allows


class Leeways:
    def __init__(self, routes: RecipeGraph) -> None:
        self._plant, self.barriers = routes.plant, Barriers(routes)
        self._known: dict[Mode, Leeway] = {}
        self._windows: dict[object, list[slice]] = {}
        self._lowest = {n: min(r.capacity, default=0) for n, r in self._plant.resources.items()}

    def of_the_unit(self, mode: Mode) -> Leeway:
        count = self._plant.units[mode.unit].count
        return Leeway(self._open(mode.unit, {}), count, mode.max_batch)

    def of(self, mode: Mode) -> Leeway:
        if mode not in self._known:
            barrier = self.barriers.to_mode(mode)
            self._known[mode] = Leeway([], 0, 0, barrier) if barrier else self._narrowed(mode)
        return self._known[mode]

    def _narrowed(self, mode: Mode) -> Leeway:
        _, copies, largest, _ = self.of_the_unit(mode)
        least, fixed = needs(mode, mode.min_batch), needs(mode)
        held_by, at_times = None, {}
        for name, most in needs(mode, mode.max_batch).items():
            peak, need, words = self.barriers.peak[name], least.get(name, 0), ""
            if need * copies > _with_noise(peak):
                copies = math.floor(_with_noise(peak) / need)
                at_once = counted(copies, "batch", "batches")
                words = f"{name} is enough for only {at_once} of {mode.task} at a time"
            if most > _with_noise(peak) and (growing := most - fixed.get(name, 0)) > 0:
                size = max(mode.max_batch * (peak - fixed.get(name, 0)) / growing, mode.min_batch)
                largest = min(largest, size)
                words = f"{name} is enough for batches of {mode.task} of only {number(size)}"
            if need > _with_noise(self._lowest[name]):
                at_times[name] = need
                words = words or (
                    f"{mode.task} needs {number(need)} of {name}, and at times there is less"
                )
            held_by = Barrier("resource", name, words) if words else held_by
        return Leeway(self._open(mode.unit, at_times), copies, largest, held_by)

    def _open(self, unit: str, needed: dict[str, float]) -> list[slice]:
        key = (unit, *needed.items())
        if key not in self._windows:
            up = np.ones(self._plant.periods, dtype=bool)
            up[list(self._plant.units[unit].down)] = False
            for name, need in needed.items():
                up &= np.array(self._plant.resources[name].capacity) >= (need - NOISE) / (1 + NOISE)
            self._windows[key] = list(stretches(up))
        return self._windows[key]


def _with_noise(capacity: float) -> float:
    return capacity + slack(capacity)
