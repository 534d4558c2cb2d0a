"""The state-task network: what becomes of what, with no equipment in sight."""

from __future__ import annotations

from batchwright.pictures.graph import Graph, wrapped
from batchwright.pictures.notation import CLEANING, TASK, Notation, named_cleanings
from batchwright.plant.model import Mode


class Stn(Notation):
    """The plant as a state-task network."""

    name = "state-task network"
    key = "Circles are states and boxes are tasks."

    def draw(self) -> Graph:
        tasks: dict[str, list[Mode]] = {}
        for mode in self.plant.modes:
            tasks.setdefault(mode.task, []).append(mode)
        for material in self.plant.materials:
            self.state(material)
        for task, modes in tasks.items():
            label = f"{wrapped(task)}\n{self.working(modes)}"
            self.flows(self.graph.node(("task", task), label, **TASK), modes[0])
        ways = (way for unit in self.plant.units.values() for way in unit.cleanings)
        for cleaning in named_cleanings(ways):
            if cleaning.inputs or cleaning.outputs:
                label = self.cleaning_label(cleaning)
                self.flows(
                    self.graph.node(("cleaning", cleaning.name), label, **CLEANING), cleaning
                )
        return self.graph
