"""What the lines' campaigns ask of the crews and utilities that they share."""

from __future__ import annotations

import numpy as np

from batchwright.plant.model import Plant
from batchwright.search.campaigns.line import Line, Timing


class Crews:
    def __init__(self, plant: Plant, lines: list[Line], per_period: float) -> None:
        """`per_period` is what it costs when a batch goes without them for a period."""
        self._needs = [
            {
                product: [
                    (use.resource, use.amount + use.per_size * mode.max_batch) for use in mode.uses
                ]
                for product, mode in line.modes.items()
            }
            for line in lines
        ]
        largest: dict[str, float] = {}
        for needs in self._needs:
            for name, load in (need for listed in needs.values() for need in listed):
                largest[name] = max(load, largest.get(name, 0.0))
        priced = plant.objective in ("profit", "cost")
        self._terms = {
            name: (np.array(r.capacity), np.array(r.price) * priced, per_period / largest[name])
            for name, r in plant.resources.items()
            if largest.get(name)
        }
        self._periods = plant.periods

    def cost(self, timings: list[Timing]) -> float:
        if not self._terms:
            return 0.0
        steps = {name: [0.0] * (self._periods + 1) for name in self._terms}
        for needs, timing in zip(self._needs, timings, strict=True):
            for product, first, every, count in timing.starts:
                for name, load in needs[product]:
                    if load:
                        steps[name][first] += load
                        steps[name][min(first + every * count, self._periods)] -= load
        cost = 0.0
        for name, (capacity, price, penalty) in self._terms.items():
            loads = np.cumsum(steps[name][:-1])
            cost += float(loads @ price + penalty * np.maximum(loads - capacity, 0).sum())
        return cost
