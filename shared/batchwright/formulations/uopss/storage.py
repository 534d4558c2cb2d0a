"""Equation 27: storage as units, each with an inlet and an outlet.

Every material has a store of its own `capacity`, piped to every operation that moves it. With a
capacity of 0 the material only passes through, which is zero wait. A multipurpose tank has one
storage operation for each of its materials, and is piped to the units that it names, or else to
the material's own store.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.formulations.rules.exchanges import add_exchanges
from batchwright.formulations.rules.stock import Level, Stock, add_level, stocked
from batchwright.formulations.rules.tanks import one_material
from batchwright.formulations.uopss.ports import INLET, OUTLET, Flowsheet, Port
from batchwright.plant.model import Material, Tank
from batchwright.solvers.program import Column, Terms, minus, ones


@dataclass(frozen=True)
class Storage:
    """Each part is by point."""

    inventory: list[Column]
    inlets: list[Port]
    outlets: list[Port]


def add_storage(model: Model, fixed: FixedPart, flowsheet: Flowsheet) -> Stock:
    plant, points = model.plant, model.scope.clock.points
    stock = {}
    contents: defaultdict[Tank, list[list[Column]]] = defaultdict(list)
    for material in stocked(model):
        stock[material.name] = level = add_level(model, fixed, material, points)
        tanks = [tank for tank in plant.tanks.values() if material.name in tank.materials]
        store = _add_store(model, flowsheet, material, level, tanks)
        parts = [store.inventory]
        for tank in tanks:
            parts.append(_add_tank(model, flowsheet, tank, material.name, store))
            contents[tank].append(parts[-1])
        for point, total in level.columns.items() if tanks else ():
            model.program.equal([(total, -1), *ones(part[point] for part in parts)], 0)
    for tank, inventories in contents.items():
        for together in zip(*inventories, strict=True):
            one_material(model, tank, list(together))
    return stock


def _add_store(
    model: Model, flowsheet: Flowsheet, material: Material, level: Level, tanks: list[Tank]
) -> Storage:
    """What is bought, received and shipped crosses the plant's perimeter here."""
    name = material.name
    inventory = list(level.columns.values())
    if tanks:
        inventory = [model.amount_of(name, 0, material.capacity) for _ in inventory]
    supply = dict(material.receipts)
    supply[0] = supply.get(0, 0.0) + material.initial - sum(t.holds.get(name, 0.0) for t in tanks)
    exchanges = add_exchanges(model, name, level.columns)
    store = _keep_inventory(model, flowsheet, name, inventory, supply, exchanges)
    for side, own_ports in ((OUTLET, store.inlets), (INLET, store.outlets)):
        for point, own in enumerate(own_ports):
            for port in flowsheet.operation_ports(name, point, side):
                flowsheet.connect(port, own)
    return store


def _add_tank(
    model: Model, flowsheet: Flowsheet, tank: Tank, material: str, store: Storage
) -> list[Column]:
    inventory = [model.amount_of(material, 0, tank.capacity) for _ in store.inventory]
    held = _keep_inventory(
        model, flowsheet, material, inventory, {0: tank.holds.get(material, 0.0)}, {}
    )
    for side, units, own_ports, store_ports in (
        (OUTLET, tank.fed_by, held.inlets, store.outlets),
        (INLET, tank.feeds, held.outlets, store.inlets),
    ):
        for point, own in enumerate(own_ports):
            ports = [store_ports[point]]
            if units is not None:
                ports = [
                    p for p in flowsheet.operation_ports(material, point, side) if p.unit in units
                ]
            for port in ports:
                transfer = model.transfers.setdefault((tank.name, material, point, port.unit), [])
                transfer.append((flowsheet.connect(port, own), side))
    return inventory


def _keep_inventory(
    model: Model,
    flowsheet: Flowsheet,
    material: str,
    inventory: list[Column],
    supply: dict[int, float],
    exchanges: dict[int, Terms],
) -> Storage:
    storage = Storage(inventory, [], [])
    earlier: Terms = []
    for point, level in enumerate(inventory):
        storage.inlets.append(inlet := flowsheet.new_port(material))
        storage.outlets.append(outlet := flowsheet.new_port(material))
        gains = [*earlier, (inlet.flow, 1), (outlet.flow, -1), *exchanges.get(point, [])]
        model.program.equal([(level, 1), *minus(gains)], supply.get(point, 0.0))
        earlier = [(level, 1)]
    return storage
