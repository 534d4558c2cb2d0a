"""The resource-task network: materials, equipment and crews alike are resources."""

from __future__ import annotations

from collections.abc import Hashable

from batchwright.pictures.canvas import ALARM, QUALITY
from batchwright.pictures.graph import Graph, Style, wrapped
from batchwright.pictures.notation import CLEANING, EQUIPMENT, TASK, Notation, named_cleanings
from batchwright.plant.model import Cleaning, Mode, Unit
from batchwright.result.wording import counted

MOST_CHANGES = 6  # on one unit, that are drawn one by one
BLUE = "#33658a"
BORROWS: dict[str, Style] = {"dir": "both", "color": BLUE}
PASSES: dict[str, Style] = {"color": BLUE, "style": "dashed"}
FORBIDDEN: dict[str, Style] = {"color": ALARM, "fontcolor": ALARM, "arrowhead": "tee"}
FRAME: dict[str, Style] = {"style": "rounded", "color": "#9aa5b1", "fontsize": 11}
AUXILIARY: dict[str, Style] = {**TASK, "fillcolor": "#fde9cf", "color": QUALITY}


class Rtn(Notation):
    """The plant as a resource-task network."""

    name = "resource-task network"
    key = (
        "Circles are resources and boxes are tasks. A double arrow takes a resource and gives it "
        "back. A unit with changeover rules is one virtual unit (dashed) for each task that it is "
        "ready for. Its frame repeats them, with the tasks that pass it from one to another. "
        "Orange tasks are the batches of a quality run, and move the materials of their task."
    )

    def draw(self) -> Graph:
        for unit in reversed(list(self.plant.units.values())):  # Graphviz stacks them upward
            if unit.changes:
                self.changes(unit)
        for material in self.plant.materials:
            self.state(material)
        for unit in self.plant.units.values():
            for mode in unit.modes.values():
                label = f"{wrapped(mode.task)}\non {wrapped(unit.name)}"
                task = self.graph.node((unit.name, "runs", mode.task), label, **TASK)
                self.moves(task, mode)
                self.graph.arrow(self.ready(unit, mode.task), task, **BORROWS)
        return self.graph

    def changes(self, unit: Unit) -> None:
        """Draw a unit's changeovers in a frame of their own, where they do not bury the recipe."""
        pairs = ((old, new) for old in unit.modes for new in unit.modes if old != new)
        free = any(pair not in unit.changes for pair in pairs)
        title = f"Changes on {wrapped(unit.name, 40)}" + (" (all others are free)" if free else "")
        with self.graph.group(title, **FRAME):
            draw = self.all_changes if len(unit.changes) > MOST_CHANGES else self.each_change
            cleanings = draw(unit)
        for task, cleaning in cleanings:
            self.moves(task, cleaning)

    def moves(self, task: Hashable, recipe: Mode | Cleaning) -> None:
        self.flows(task, recipe)
        for name in dict.fromkeys(use.resource for use in recipe.uses):
            resource = self.circle(("resource", name), wrapped(name, 10), "#e9e1f7")
            self.graph.arrow(resource, task, **BORROWS)

    def ready(self, unit: Unit, task: str, where: str = "network") -> Hashable:
        label = wrapped(unit.name, 10) + (f" ×{unit.count}" if unit.count > 1 else "")
        if not unit.changes:
            return self.circle(("unit", unit.name), label, EQUIPMENT)
        label += f"\nfor\n{wrapped(task, 10)}"
        key = (unit.name, where, task)
        return self.circle(key, label, EQUIPMENT, fontsize=9, style="filled,dashed")

    def each_change(self, unit: Unit) -> list[tuple[Hashable, Cleaning]]:
        cleanings = []
        for (old, new), change in unit.changes.items():
            before, after = self.ready(unit, old, "before"), self.ready(unit, new, "after")
            for cleaning in change.cleanings:
                key = (unit.name, old, new, cleaning.name)
                task = self.graph.node(key, self.cleaning_label(cleaning), **CLEANING)
                cleanings.append((task, cleaning))
                self.chain(before, task, after)
            if change.quality:
                self.chain(before, *self.run(unit, old, new, change.quality.batches), after)
            elif not change.cleanings:
                self.graph.arrow(before, after, "forbidden", **FORBIDDEN)
        return cleanings

    def run(self, unit: Unit, old: str, new: str, count: int) -> list[Hashable]:
        """Draw a quality run as auxiliary tasks, joined by resources that cannot be stored."""
        labels = [f"{index} of {count}" for index in range(1, min(count, 3) + 1)]
        if count > 3:
            labels[1:] = f"2 to {count - 1} of {count}", f"{count} of {count}"
        if len(unit.changes) > 2:
            labels = [f"{count} in a row"]
        nodes: list[Hashable] = []
        for label in labels:
            key = (unit.name, old, new, "run", label)
            if nodes:
                nodes.append(self.circle((key, "between"), "", EQUIPMENT, width=0.22))
            nodes.append(self.graph.node(key, f"{wrapped(new)}\n{label}", **AUXILIARY))
        return nodes

    def chain(self, *nodes: Hashable) -> None:
        for index in range(1, len(nodes)):
            self.graph.arrow(nodes[index - 1], nodes[index], **PASSES)

    def all_changes(self, unit: Unit) -> list[tuple[Hashable, Cleaning]]:
        changes = unit.changes.values()
        cleanings = counted(sum(len(change.cleanings) for change in changes), "cleaning")
        runs = counted(sum(change.quality is not None for change in changes), "quality run")
        label = f"{counted(len(changes), 'ruled change')}:\n{cleanings}, {runs}"
        task = self.graph.node((unit.name, "changes"), label, **CLEANING)
        before = self.ready(unit, "one task", "before")
        self.chain(before, task, self.ready(unit, "another", "after"))
        ways = (way for change in changes for way in change.cleanings)
        return [(task, way) for way in named_cleanings(ways)]
