"""Equation 27: storage as units, each with an inlet and an outlet.

Every material has a store of its own `capacity`, piped to every operation that moves it. With a
capacity of 0 the material only passes through, which is zero wait. A multipurpose tank has one
storage operation for each of its materials, and is piped to the units that it names, or else to
the material's own store.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from batchwright.formulations.model import Model
from batchwright.formulations.stock import add_stock, hold_one_material
from batchwright.formulations.uopss.ports import INLET, OUTLET, Flowsheet
from batchwright.plant.model import Material, Tank
from batchwright.solvers.algebra import ZERO, Expression, Sum, Variable, total


class StorageOperation:
    """The storing of one material in one place. Its inventory and its ports are by point."""

    def __init__(
        self, flowsheet: Flowsheet, place: str, material: str, inventory: list[Variable]
    ) -> None:
        self.name, self.inventory = (place, material), inventory
        self.ports = {
            side: [
                flowsheet.new_port((place,), side, material, t, None) for t in range(len(inventory))
            ]
            for side in (INLET, OUTLET)
        }
        # What crosses the plant's perimeter here: given, with the initial stock, and chosen.
        self.supply: dict[int, float] = {}
        self.exchanged: Mapping[int, Expression] = {}


def balance_inventory(model: Model, store: StorageOperation) -> None:
    """Equation 27: inv[i,s,t] = inv[i,s,t-1] + xi[p,t] - xo[p',t]."""
    inv = store.inventory
    for t in range(len(inv)):
        xi, xo = store.ports[INLET][t].flow, store.ports[OUTLET][t].flow
        outside = store.exchanged.get(t, ZERO) + store.supply.get(t, 0.0)
        before = inv[t - 1] if t else ZERO
        model.add(inv[t] == before + xi - xo + outside, name=("inventory", store.name, t))


def add_storage(model: Model, flowsheet: Flowsheet) -> list[StorageOperation]:
    """The stores and the tanks, with their lines. A material's stock is what they all hold."""
    stores = []
    contents: dict[Tank, dict[str, list[Variable]]] = {t: {} for t in model.plant.tanks.values()}
    for material in model.stocked:
        k = material.name
        tanks = [tank for tank in contents if k in tank.materials]
        add_stock(model, material, "stock" if tanks else "inv")
        places = [_add_store(model, flowsheet, material, tanks)]
        through_store: defaultdict[tuple[str, int, int], Sum] = defaultdict(Sum)
        for tank in tanks:
            places.append(_add_tank(model, flowsheet, tank, k, places[0], through_store))
            contents[tank][k] = places[-1].inventory
        for (unit, t, side), piped in through_store.items():
            under_way = model.fixed.unit_flows[unit, k, t, side]
            model.add(piped <= under_way, name=("piped_under_way", unit, k, t))
        if tanks:
            for t, stock in model.stock[k].items():
                stored = total(place.inventory[t] for place in places)
                model.add(stock == stored, name=("all_storage", k, t))
        stores += places
    for tank, inventories in contents.items():
        for t in range(model.plant.periods + 1):
            hold_one_material(model, tank, {k: inv[t] for k, inv in inventories.items()}, t)
    return stores


def _add_store(
    model: Model, flowsheet: Flowsheet, material: Material, tanks: list[Tank]
) -> StorageOperation:
    k, stock = material.name, model.stock[material.name]
    inventory = list(stock.values())
    if tanks:
        inventory = [model.amount_of(k, 0, material.capacity, name=("inv", k, t)) for t in stock]
    store = StorageOperation(flowsheet, "store", k, inventory)
    initial = material.initial - sum(tank.holds.get(k, 0.0) for tank in tanks)
    store.supply = {**material.receipts, 0: material.receipts.get(0, 0.0) + initial}
    store.exchanged = model.exchanged[k]
    for side in (OUTLET, INLET):
        for t, own in enumerate(store.ports[-side]):
            for port in flowsheet.operation_ports(k, t, side):
                flowsheet.connect(port, own)
    return store


def _add_tank(
    model: Model,
    flowsheet: Flowsheet,
    tank: Tank,
    k: str,
    store: StorageOperation,
    through_store: defaultdict[tuple[str, int, int], Sum],
) -> StorageOperation:
    points = model.stock[k]
    inventory = [
        model.amount_of(k, 0, tank.capacity, name=("inv", tank.name, k, t)) for t in points
    ]
    held = StorageOperation(flowsheet, tank.name, k, inventory)
    held.supply = {0: tank.holds.get(k, 0.0)}
    for side, units in ((OUTLET, tank.fed_by), (INLET, tank.feeds)):
        for t, own in enumerate(held.ports[-side]):
            ports = [store.ports[side][t]]
            if units is not None:
                ports = [p for p in flowsheet.operation_ports(k, t, side) if p.unit in units]
            for port in ports:
                model.transfers[tank.name, k, t, port.unit] += side * flowsheet.connect(port, own)
            for unit in units or ():
                # Work that is under way at the outset has no port: it goes through the store's.
                if model.fixed.unit_flows.get((unit, k, t, side)):
                    line = flowsheet.connect(store.ports[side][t], own)
                    model.transfers[tank.name, k, t, unit] += side * line
                    through_store[unit, t, side] += line
    return held
