"""The stock of each material, with its tanks and its ages, as the past is gone through."""

from __future__ import annotations

from collections import defaultdict, deque

import numpy as np

from batchwright.plant.history.model import StockState
from batchwright.plant.model import Material, Plant
from batchwright.schedule import Transfer


class MaterialStore:
    """One material's stock."""

    def __init__(self, plant: Plant, material: Material, now: int) -> None:
        self.material, self.level = material, material.initial
        self._tolerance = plant.widest_tolerance
        self._largest = material.initial
        self._changes = np.zeros(now + 1)
        self._lots = deque([last, amount] for last, amount in sorted(material.expiring))
        self.corrections: dict[int, float] = defaultdict(float)

    @property
    def noise(self) -> float:
        """A stored plan may be off by this much through rounding alone."""
        return 2 * self._tolerance.of_material(self.material.name, self._largest)

    def move(self, point: int, amount: float) -> None:
        self.level += amount
        self._changes[point] += amount
        self._largest = max(self._largest, abs(amount))
        if amount > 0 and self.material.shelf_life is not None:
            self._lots.append([point + self.material.shelf_life, amount])

    def correct(self, point: int, amount: float) -> None:
        """Correct the stock by an amount. Stock that is found counts as the oldest there is."""
        self.corrections[point] += amount
        self._forget_used()
        older = len(self._lots)
        self.move(point, amount)
        if 0 < older < len(self._lots):
            self._lots[0][1] += self._lots.pop()[1]

    def set_aside(self, amount: float) -> None:
        """Take the freshest of the initial stock out, for it to arrive at time 0."""
        self.corrections[0] -= amount
        self.move(0, -amount)
        for lot in reversed(self._lots):
            part = min(lot[1], amount)
            lot[1], amount = lot[1] - part, amount - part

    def expired(self, point: int) -> float:
        """What may not stay in stock after a point."""
        self._forget_used()
        return sum(amount for last, amount in self._lots if last <= point)

    def _forget_used(self) -> None:
        used = sum(amount for _, amount in self._lots) - self.level
        while self._lots and used > 0:
            part = min(used, self._lots[0][1])
            self._lots[0][1] -= part
            used -= part
            if self._lots[0][1] <= 0:
                self._lots.popleft()

    def state(self) -> StockState:
        self._forget_used()
        lots = tuple((int(last), amount) for last, amount in self._lots)
        levels = self.material.initial + np.cumsum(self._changes[:-1], dtype=np.float64)
        level = (
            0.0
            if abs(self.level) <= self.noise / 1000 or 0 > self.level > -self.noise
            else self.level
        )
        return StockState(level, lots, levels, dict(self.corrections))


class Tanks:
    """What each tank holds. Pipes are not asked for: material that was there lay somewhere."""

    def __init__(self, plant: Plant, stores: dict[str, MaterialStore]) -> None:
        self._tanks, self._stores = plant.tanks, stores
        self.contents = {name: defaultdict(float, tank.holds) for name, tank in plant.tanks.items()}

    def book(self, move: Transfer) -> None:
        self.contents[move.tank][move.material] += move.amount

    def settle(self, point: int) -> list[Transfer]:
        """The transfers that make the tanks agree with the stock and with their own limits."""
        moves = []
        for needed in (self._beyond_limits, self._gone, self._without_place):
            for name, tank in self._tanks.items():
                for material in tank.materials:
                    if abs(amount := needed(name, material)) > self._stores[material].noise:
                        moves.append(Transfer(name, material, point, amount, None))
                        self.book(moves[-1])
        return moves

    def _outside(self, material: str) -> float:
        inside = sum(content.get(material, 0.0) for content in self.contents.values())
        return self._stores[material].level - inside

    def _beyond_limits(self, tank: str, material: str) -> float:
        held = self.contents[tank][material]
        return -held if held < 0 else min(self._room(tank, material), 0.0)

    def _gone(self, tank: str, material: str) -> float:
        return -min(self.contents[tank][material], max(-self._outside(material), 0.0))

    def _without_place(self, tank: str, material: str) -> float:
        excess = self._outside(material) - self._stores[material].material.capacity
        return max(min(excess, self._room(tank, material)), 0.0)

    def _room(self, tank: str, material: str) -> float:
        content = self.contents[tank]
        if any(m != material and held > self._stores[m].noise for m, held in content.items()):
            return -content[material]
        return self._tanks[tank].capacity - content[material]

    def state(self) -> dict[str, dict[str, float]]:
        return {
            name: {
                material: min(held, self._tanks[name].capacity)
                for material, held in sorted(content.items(), key=lambda entry: entry[1])[-1:]
                if held > self._stores[material].noise / 1000
            }
            for name, content in self.contents.items()
        }
