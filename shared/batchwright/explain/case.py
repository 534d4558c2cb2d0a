"""A problem with its plant, and the way back from the plant to the document."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from batchwright.explain.supply import Supply
from batchwright.plant.model import Pin, Plant
from batchwright.plant.words import Words
from batchwright.problem.model import Problem


class Case(Words):
    """The problem that is being explained: its plant, its supply bounds, and paths into it."""

    def __init__(self, problem: Problem, plant: Plant) -> None:
        super().__init__(plant, problem.time)
        self.problem = problem
        self._ordered = {order.name: order.amount for order in problem.orders}
        self._paths = {
            (table, entry.name): f"/{table}/{index}"
            for table in ("materials", "units", "tasks", "resources", "orders")
            for index, entry in enumerate(getattr(problem, table))
        }

    def path(self, table: str, name: str) -> str:
        return self._paths[table, name]

    def shipped_already(self, order: str) -> float:
        """What the facts of a replan have shipped of an order. The plant has only the rest."""
        return float(self._ordered[order] - self.plant.orders[order].amount)

    def tolerance(self, material: str, amount: float = 0.0) -> float:
        """How far an amount of a material may pass a limit."""
        return self.plant.tolerance.of_material(material, amount)

    def magnitude(self, material: str) -> float:
        """The smallest amount of a material that matters."""
        return self.plant.magnitudes.materials[material]

    @property
    def now(self) -> int | None:
        return self.plant.past.now if self.plant.past else None

    @cached_property
    def pins(self) -> list[tuple[str, Pin]]:
        """The problem's own pins with their paths, by start. A replan's past is not among them."""
        own = [pin for pin in self.plant.pins if pin.end is None]
        indices = defaultdict(list)
        for index, pin in enumerate(self.problem.pinned):
            indices[pin.unit, pin.copy, pin.task, self.problem.time.down(pin.start)].append(index)
        paths = [f"/pinned/{indices[pin[:4]].pop(0)}" for pin in own]
        return sorted(zip(paths, own, strict=True), key=lambda entry: entry[1].start)

    @cached_property
    def supply(self) -> Supply:
        return Supply(self.plant)

    @cached_property
    def supply_if_open(self) -> Supply:
        """The bounds as they would be if no calendar closed a unit."""
        units = {n: replace(unit, closed=frozenset()) for n, unit in self.plant.units.items()}
        return Supply(replace(self.plant, units=units))
