"""The UOPSS flowsheet: units with their operations, ports, tanks, and the lines between."""

from __future__ import annotations

import math
from collections.abc import Hashable

from batchwright.pictures.canvas import colour
from batchwright.pictures.graph import Graph, Style, wrapped
from batchwright.pictures.notation import (
    CLEANING,
    END,
    FEED,
    START,
    TASK,
    Notation,
    named_cleanings,
)
from batchwright.plant.model import Cleaning, Material, Mode, Tank, Unit
from batchwright.result.wording import figure

PORT: dict[str, Style] = {
    "shape": "circle",
    "fixedsize": "true",
    "width": 0.17,
    "fillcolor": "#fff",
}
STUB: dict[str, Style] = {"arrowhead": "none", "weight": 20, "color": "#1f2933"}
# Each material's lines have a colour, so that they can be followed through crossings.
LINES = ("#33658a", "#b45309", "#2f7d32", "#8e3b8e", "#c62828", "#00838f", "#6d4c41", "#5c6bc0")


class Uopss(Notation):
    """The plant as a UOPSS flowsheet."""

    name = "unit-operation-port-state superstructure"
    rank_gap = 0.16
    key = (
        "A box is an operation of a unit; those of one colour share the unit, one at a time. "
        "Inlet ports are open, outlet ports crossed. Triangles are tanks, and diamonds the "
        "plant's edge, where material is bought or shipped."
    )

    def draw(self) -> Graph:
        self.inlets: list[tuple[str, str, Hashable]] = []  # material, unit, port
        self.outlets: list[tuple[str, str, Hashable]] = []
        self.colours = {m: LINES[i % len(LINES)] for i, m in enumerate(self.plant.materials)}
        # Graphviz turns back whichever line closes a loop as it walks from the first nodes.
        # Setting out from the feeds makes that the recycle.
        for material in self.plant.materials.values():
            if material.name not in self.made:
                self.symbols(material)
        for unit in self.plant.units.values():
            self.unit(unit)
        ordered = {order.material for order in self.plant.orders.values()}
        for material in self.plant.materials.values():
            self.storage(material, material.name in ordered)
        for tank in self.plant.tanks.values():
            self.shared_tank(tank)
        return self.graph

    def unit(self, unit: Unit) -> None:
        """Draw a unit's operations.

        A frame round a unit's operations would fold the flow back on itself; a tint does not.
        """
        name = wrapped(unit.name, 18) + (f" ×{unit.count}" if unit.count > 1 else "")
        tint: dict[str, Style] = {"fillcolor": colour(list(self.plant.units).index(unit.name))}
        for mode in unit.modes.values():
            sizes = f"{figure(mode.min_batch)}–{figure(mode.max_batch)}"
            label = f"{name}\n{wrapped(mode.task, 18)}\n{self.working([mode])}, {sizes}"
            self.operation(unit, mode, label, TASK | tint)
        ways = unit.cleanings
        dashed = CLEANING | tint
        for cleaning in named_cleanings(ways):
            self.operation(unit, cleaning, f"{name}\n{self.cleaning_label(cleaning)}", dashed)
        if plain := [way.duration for way in ways if not way.name]:
            label = f"{name}\ncleaning\n{self.lasting(plain)}"
            self.graph.node((unit.name, "cleans"), label, **dashed)
        if not unit.modes:
            self.graph.node((unit.name, "idle"), f"{name}\nno task", **TASK | tint)

    def operation(
        self, unit: Unit, recipe: Mode | Cleaning, label: str, style: dict[str, Style]
    ) -> None:
        with self.graph.group(""):
            box = self.graph.node((unit.name, recipe), label, **style)
            for index, flow in enumerate(recipe.inputs):
                port = self.graph.node((box, "in", index), "", **PORT)
                self.graph.arrow(port, box, self.share(flow, START), **STUB)
                self.inlets.append((flow.material, unit.name, port))
            for index, flow in enumerate(recipe.outputs):
                port = self.graph.node((box, "out", index), "×", fontsize=13, **PORT)
                self.graph.arrow(box, port, self.share(flow, END), **STUB)
                self.outlets.append((flow.material, unit.name, port))

    def symbols(self, material: Material) -> tuple[Hashable, tuple[Hashable, Hashable] | None]:
        """Where it is bought, and the ports of its tank. A feed bought as needed has no tank."""
        name, bought = material.name, material.purchase_price is not None
        source = self.edge(("bought", name), name, FEED) if bought else None
        if bought and not (name in self.made or material.initial or material.receipts):
            return source, None
        note = capacity_note(material.capacity)
        return source, self.tank(("tank", name), name, note, self.tint(name))

    def storage(self, material: Material, ordered: bool) -> None:
        name, (source, ports) = material.name, self.symbols(material)
        inlet, outlet = ports or (None, source)
        self.connect(name, inlet, outlet)
        if source and inlet:
            self.line(source, inlet, name)
        if ordered:
            self.line(outlet, self.edge(("shipped", name), f"{name} orders", self.tint(name)), name)

    def shared_tank(self, tank: Tank) -> None:
        note = f"{wrapped(' or '.join(tank.materials), 24)}\n{capacity_note(tank.capacity)}"
        inlet, outlet = self.tank(("shared", tank.name), tank.name, note, "#e9e1f7")
        for material in tank.materials:
            self.connect(material, inlet, outlet, tank)

    def connect(
        self, material: str, inlet: Hashable, outlet: Hashable, tank: Tank | None = None
    ) -> None:
        fed_by, feeds = (tank.fed_by, tank.feeds) if tank else (None, None)
        for carried, unit, port in self.outlets:
            if carried == material and inlet and (fed_by is None or unit in fed_by):
                self.line(port, inlet, material)
        for carried, unit, port in self.inlets:
            if carried == material and (feeds is None or unit in feeds):
                self.line(outlet, port, material)

    def line(self, tail: Hashable, head: Hashable, material: str) -> None:
        self.graph.arrow(tail, head, color=self.colours[material], minlen=2)

    def tank(self, key: Hashable, name: str, note: str, fill: str) -> tuple[Hashable, Hashable]:
        if key in self.graph.ids:
            return (key, "in"), (key, "out")
        with self.graph.group(""):
            inlet = self.graph.node((key, "in"), "", **PORT)
            self.symbol(key, f"{wrapped(name)}\n{note}", "triangle", fill)
            outlet = self.graph.node((key, "out"), "×", fontsize=13, **PORT)
        self.graph.arrow(inlet, key, **STUB)
        self.graph.arrow(key, outlet, **STUB)
        return inlet, outlet

    def edge(self, key: Hashable, name: str, fill: str) -> Hashable:
        return self.symbol(key, wrapped(name), "diamond", fill)

    def symbol(self, key: Hashable, label: str, shape: str, fill: str) -> Hashable:
        """A small shape, with blank lines that push its centred label below it."""
        label = " \n" * (label.count("\n") + (3 if shape == "triangle" else 4)) + label
        return self.graph.node(
            key, label, shape=shape, fixedsize="shape", width=0.5, height=0.5, fillcolor=fill
        )


def capacity_note(capacity: float) -> str:
    if capacity == 0:
        return "zero wait"
    return "unlimited" if math.isinf(capacity) else f"up to {figure(capacity)}"
