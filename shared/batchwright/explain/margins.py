"""A rough cost of making one unit of a material, to tell an order that does not pay."""

from __future__ import annotations

import math

from batchwright.explain.routes import RecipeGraph
from batchwright.plant.model import Mode

_DEPTH = 6


class Costs:
    """In full batches on the cheapest route. A feed in stock costs what it is worth at the end."""

    def __init__(self, routes: RecipeGraph) -> None:
        self._routes, self._plant = routes, routes.plant
        self._known: dict[tuple[str, int], float] = {}

    def of(self, name: str, depth: int = _DEPTH) -> float:
        if (name, depth) not in self._known:
            material, makers = self._plant.materials[name], self._routes.makers[name]
            ways = [self._making(mode, name, depth - 1) for mode in makers if depth]
            ways += [] if material.purchase_price is None else [material.purchase_price]
            self._known[name, depth] = min(ways, default=material.price)
        return self._known[name, depth]

    def _making(self, mode: Mode, name: str, depth: int) -> float:
        size, made = mode.max_batch, 0.0
        cost = mode.fixed_cost + mode.variable_cost * size
        for material, fraction, amount, *_ in mode.inputs:
            cost += (amount + fraction * size) * self.of(material, depth)
        for material, fraction, amount, *_ in mode.outputs:
            if material == name:
                made += amount + fraction * size
            else:
                cost -= (amount + fraction * size) * self._plant.materials[material].price
        for resource, amount, per_size, *_ in mode.uses:
            price = min(self._plant.resources[resource].price)
            cost += (amount + per_size * size) * price * mode.duration
        return cost / made if made else math.inf
