"""Levels over time that must stay within limits: stock, tanks, resources and units."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from batchwright.checker import Verdict
from batchwright.checker.audit import Series
from batchwright.checker.stock import stock_moves
from batchwright.plant.model import Plant
from batchwright.plant.sequences import Lane
from batchwright.schedule import Schedule

Step = tuple[int, float]  # from this point on, the level is so much higher
_NOISE = 2e-7  # of the largest step; well within what the checker allows


@dataclass(eq=False)
class LevelProfile:
    """A level at each grid point, with its limits and its price."""

    level: Series
    low: float = -math.inf
    high: Series | float = math.inf
    price: Series | float = 0.0  # per unit and point
    rivals: list[LevelProfile] = field(default_factory=list)  # while one is above 0, this must be 0
    keeps: int = 0  # of expired stock: the periods for which an arrival stays fresh

    def lag(self, amount: float) -> int:
        """How long after a flow its step comes."""
        return self.keeps if amount > 0 else 0

    def add(self, steps: Iterable[Step], sign: int) -> None:
        for point, amount in steps:
            self.level[point:] += sign * amount

    def cost_of(self, steps: Sequence[Step]) -> float:
        """The cost of adding steps that sum to nothing: infinite if they do not fit."""
        first, last = min(point for point, _ in steps), max(point for point, _ in steps)
        window, change = slice(first, last), np.zeros(last - first)
        for point, amount in steps:
            change[point - first :] += amount
        noise = _NOISE * max(abs(amount) for _, amount in steps)
        low, high = self._limits(window, noise)
        level = self.level[window] + change
        if ((level < low) | (level > high)).any():
            return math.inf
        price = self.price[window] if isinstance(self.price, np.ndarray) else self.price
        return float(np.sum(price * change))

    def _limits(self, window: slice, noise: float) -> tuple[Series, Series]:
        now = self.level[window]
        high = self.high[window] if isinstance(self.high, np.ndarray) else self.high
        for rival in self.rivals:
            high = np.where(rival.level[window] > noise, 0.0, high)
        # Where a solver's noise has passed a limit, the level may stay as it is.
        return np.minimum(self.low, now) - noise, np.maximum(high, now) + noise

    def shifts(self, steps: Sequence[Step], most: int) -> tuple[NDArray[np.bool_], Series | float]:
        """Whether it fits, and what it costs, to move sorted `steps` back by 0 to `most`."""
        first, last = steps[0][0] - most, steps[-1][0]
        window = slice(first, last)
        others = self.level[window].copy()
        for point, amount in steps:
            others[point - first :] -= amount
        noise = _NOISE * max(abs(amount) for _, amount in steps)
        low, high = self._limits(window, noise)
        fits = np.ones(most + 1, dtype=bool)
        back = np.arange(most + 1)
        edges = pairwise([*(point - first for point, _ in steps), last - first + most])
        for (start, end), own in zip(edges, accumulate(a for _, a in steps), strict=True):
            level = others + own
            if (wrong := (level < low) | (level > high)).any():
                count = _running_sum(wrong)
                fits &= count[start - back] == count[np.minimum(end - back, last - first)]
        if not isinstance(self.price, np.ndarray):
            rate = self.price * sum(amount for _, amount in steps)
            return fits, (back.astype(np.float64) * rate if rate else 0.0)
        paid, cost = _running_sum(self.price[window]), np.zeros(most + 1)
        for point, amount in steps:
            cost += amount * (paid[point - first] - paid[point - first - back])
        return fits, cost


def _running_sum(values: NDArray[np.generic]) -> Series:
    sums = np.zeros(len(values) + 1)
    np.cumsum(values, out=sums[1:])
    return sums


class Profiles:
    """All the profiles of a schedule."""

    def __init__(self, plant: Plant, schedule: Schedule, verdict: Verdict) -> None:
        points = plant.periods + 1
        self.usable: dict[str, LevelProfile] = {}  # stock that no quality run holds
        self.stored: dict[str, LevelProfile] = {}  # stock outside tanks, where that has limits
        self.costly: dict[str, LevelProfile] = {}  # all stock, where holding it costs
        self.guarded: dict[str, LevelProfile] = {}  # all stock, where a lack of it costs
        self.expired: dict[str, LevelProfile] = {}  # stock less what is fresh, which is at most 0
        self._plant = plant
        for name, material in plant.materials.items():
            stock = verdict.stock[name]
            self.usable[name] = LevelProfile(
                stock - verdict.held.get(name, 0), low=material.minimum
            )
            if math.isfinite(material.capacity) or name in verdict.in_tanks:
                outside = stock - verdict.in_tanks.get(name, 0)
                self.stored[name] = LevelProfile(outside, low=0.0, high=material.capacity)
            if material.holding_cost:
                self.costly[name] = LevelProfile(stock.copy(), price=material.holding_cost)
            if material.safety_cost * plant.weights.running_cost:
                self.guarded[name] = LevelProfile(stock.copy(), low=material.safety_stock)
        if any(material.shelf_life is not None for material in plant.materials.values()):
            self._add_shelf_lives(stock_moves(plant, verdict.works, schedule))
        self.resources = {
            name: LevelProfile(
                np.append(verdict.loads[name], 0),
                high=np.array(resource.capacity),
                price=np.array(resource.price) if any(resource.price) else 0.0,
            )
            for name, resource in plant.resources.items()
        }
        self.tanks: dict[tuple[str, str], LevelProfile] = {}
        for name, tank in plant.tanks.items():
            own = {
                material: LevelProfile(
                    np.full(points, tank.holds.get(material, 0.0)), 0, tank.capacity
                )
                for material in tank.materials
            }
            for content, profile in own.items():
                profile.rivals = [other for other in own.values() if other is not profile]
                self.tanks[name, content] = profile
        for transfer in schedule.transfers:
            self.tanks[transfer.tank, transfer.material].add([(transfer.at, transfer.amount)], 1)
        self.busy: dict[Lane, NDArray[np.int8]] = defaultdict(lambda: np.zeros(points, np.int8))
        for name, unit in plant.units.items():
            for copy in range(1, unit.count + 1):
                self.busy[name, copy][list(unit.down)] = 1
                self.busy[name, copy][: unit.outset(copy).free_from] = 1
        for work in verdict.works:
            self.busy[work.unit, work.copy][max(work.start, 0) : work.end] = 1
        self.closed = {  # for each point, the closed periods before it
            name: _running_sum(np.isin(np.arange(points), list(unit.closed)))
            for name, unit in plant.units.items()
            if unit.closed
        }

    def _add_shelf_lives(self, moves: Mapping[str, Iterable[Step]]) -> None:
        periods = self._plant.periods
        for name, material in self._plant.materials.items():
            if material.shelf_life is None:
                continue
            life = min(material.shelf_life, periods)
            high = np.where(np.arange(periods + life + 1) < periods, 0.0, math.inf)
            profile = self.expired[name] = LevelProfile(np.zeros(len(high)), high=high, keeps=life)
            profile.add(material.expiring, 1)
            profile.add(((at + profile.lag(amount), amount) for at, amount in moves[name]), 1)
