"""The recipes as a graph of materials, with what bounds need to know of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from batchwright.plant.model import Flow, Mode, Plant


def quantity(flows: Iterable[Flow], material: str, size: float) -> float:
    """How much of a material these flows of one batch move."""
    return sum(flow.amount + flow.fraction * size for flow in flows if flow.material == material)


def output_offset(mode: Mode, material: str, *, delayed: bool = True) -> int:
    """The fewest periods from a batch's start until some of a material reaches stock.

    Without `delayed`, until it leaves the unit.
    """
    return min(
        (mode.duration if flow.at is None else flow.at) + delayed * flow.delay
        for flow in mode.outputs
        if flow.material == material
    )


def input_offset(mode: Mode, material: str) -> int:
    """The periods from a batch's start to its last draw of a material, pauses not counted."""
    return max(flow.at or 0 for flow in mode.inputs if flow.material == material)


class MaterialGraph:
    """Which modes make and draw each material, and what the plant gets without making it."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.makers: defaultdict[str, list[Mode]] = defaultdict(list)
        self.takers: defaultdict[str, list[Mode]] = defaultdict(list)
        for mode in plant.modes:
            for flows, index in ((mode.outputs, self.makers), (mode.inputs, self.takers)):
                for name in dict.fromkeys(flow.material for flow in flows):
                    if quantity(flows, name, mode.max_batch) > 0:
                        index[name].append(mode)
        cleanings = [way for unit in plant.units.values() for way in unit.cleanings]
        # What can be had in any amount with no batch, so that no demand for it forces one.
        self.unlimited = {flow.material for way in cleanings for flow in way.outputs}
        self.unlimited |= {m.name for m in plant.materials.values() if m.purchase_price is not None}
        # A pin may break its mode's limits, so its output counts as given.
        self.given = {
            m.name: m.initial + sum(max(amount, 0) for amount in m.receipts.values())
            for m in plant.materials.values()
        }
        for pin in plant.pins:
            for flow in plant.units[pin.unit].modes[pin.task].outputs:
                self.given[flow.material] += flow.amount + flow.fraction * pin.size
        self.order = self._upstream_first()

    def _upstream_first(self) -> list[str]:
        """The materials, each after those that it is made from, except along a recycle."""
        sources = {
            name: dict.fromkeys(f.material for mode in self.makers[name] for f in mode.inputs)
            for name in self.plant.materials
        }
        while True:
            try:
                return list(TopologicalSorter(sources).static_order())
            except CycleError as error:
                source, made = error.args[1][:2]
                del sources[made][source]
