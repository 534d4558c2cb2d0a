"""Which batches lead to a material."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from batchwright.plant.model import Flow, Mode, Plant


def moves_some(flow: Flow) -> bool:
    return bool(flow.fraction or flow.amount)


class RecipeGraph:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.makers: dict[str, list[Mode]] = defaultdict(list)
        for mode in plant.modes:
            for material in {flow.material for flow in mode.outputs if moves_some(flow)}:
                self.makers[material].append(mode)
        changes = {change for unit in plant.units.values() for change in unit.changes.values()}
        # What is bought, or comes out of a cleaning.
        self.unlimited = {f.material for c in changes for way in c.cleanings for f in way.outputs}
        self.unlimited |= {n for n, m in plant.materials.items() if m.purchase_price is not None}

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
