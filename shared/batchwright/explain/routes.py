"""Which batches lead to a material."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from batchwright.plant.model import Flow, Mode, Plant


def moves_some(flow: Flow) -> bool:
    return bool(flow.fraction or flow.amount)


class Routes:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.makers: dict[str, list[Mode]] = defaultdict(list)
        for mode in plant.modes:
            for material in {flow.material for flow in mode.outputs if moves_some(flow)}:
                self.makers[material].append(mode)

    def feeds(self, material: str) -> Iterator[str]:
        """What its makers draw and the plant cannot buy."""
        for mode in self.makers[material]:
            for flow in filter(moves_some, mode.inputs):
                if self.plant.materials[flow.material].purchase_price is None:
                    yield flow.material

    def upstream(self, material: str) -> list[str]:
        """The material and all that goes into it, nearest first."""
        found, seen = [material], {material}
        for name in found:
            fresh = [feed for feed in dict.fromkeys(self.feeds(name)) if feed not in seen]
            seen.update(fresh)
            found += fresh
        return found
