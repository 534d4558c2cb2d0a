"""Which tasks lead to each material, and roughly what a unit of it costs to make."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from batchwright.plant.model import Flow, Mode, Plant

_DEPTH = 6


def moves_some(flow: Flow) -> bool:
    return bool(flow.fraction or flow.amount)


class FeedGraph:
    """The plant's materials, each linked to the modes that make it and to their feeds."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.makers: dict[str, list[Mode]] = defaultdict(list)
        for mode in plant.modes:
            for material in {flow.material for flow in mode.outputs if moves_some(flow)}:
                self.makers[material].append(mode)
        self._on_demand = {
            name
            for name, material in plant.materials.items()
            if material.purchase_price is not None and not material.lead_time
        }
        cleanings = (way for unit in plant.units.values() for way in unit.cleanings)
        self.unlimited = self._on_demand | {f.material for way in cleanings for f in way.outputs}

    def feeds(self, material: str) -> Iterator[str]:
        """What its makers draw and the plant cannot buy at a moment's notice."""
        for mode in self.makers[material]:
            for flow in filter(moves_some, mode.inputs):
                if flow.material not in self._on_demand:
                    yield flow.material

    def upstream(self, material: str) -> list[str]:
        """The material and all that goes into it, nearest first."""
        found, seen = [material], {material}
        for name in found:
            fresh = [feed for feed in dict.fromkeys(self.feeds(name)) if feed not in seen]
            seen.update(fresh)
            found += fresh
        return found


class UnitCosts:
    """The cost of one unit of each material, made in full batches on the cheapest route.

    A feed in stock costs what it is worth at the end.
    """

    def __init__(self, graph: FeedGraph) -> None:
        self._graph, self._plant = graph, graph.plant
        self._known: dict[tuple[str, int], float] = {}

    def of(self, name: str, depth: int = _DEPTH) -> float:
        if (name, depth) not in self._known:
            material, makers = self._plant.materials[name], self._graph.makers[name]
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
        for use in mode.uses:
            price = min(self._plant.resources[use.resource].price)
            periods = mode.longest - use.at if use.duration is None else use.duration
            cost += (use.amount + use.per_size * size) * price * periods
        return cost / made if made else math.inf
