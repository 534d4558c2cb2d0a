"""What enters and leaves the plant: purchases and shipments."""

from __future__ import annotations

from collections.abc import Iterable

from batchwright.formulations.model import Model
from batchwright.formulations.rules.batches import cleanings_of
from batchwright.plant.model import Order, Plant
from batchwright.solvers.program import Terms, ones


def bought_as_drawn(plant: Plant) -> frozenset[str]:
    """The feeds that nothing is gained by stocking. They need no balance, only a price."""
    if plant.past:
        return frozenset()
    kept = {order.material for order in plant.orders.values()}
    kept |= {material for tank in plant.tanks.values() for material in tank.materials}
    for unit in plant.units.values():
        kept |= {flow.material for mode in unit.modes.values() for flow in mode.outputs}
        kept |= {flow.material for way in cleanings_of(unit) for flow in way.outputs}
    return frozenset(
        material.name
        for material in plant.materials.values()
        if material.purchase_price is not None
        and material.purchase_price >= max(material.price, 0)
        and not (material.initial or material.receipts or material.name in kept)
        and max(material.minimum, material.final_min) <= 0
    )


def add_exchanges(model: Model, material: str, points: Iterable[int]) -> dict[int, Terms]:
    """Columns to buy and ship `material` at `points`, and what they add to its stock there.

    Nothing is gained by shipping between two points at which the stock moves.
    """
    plant = model.plant
    arrivals: dict[int, Terms] = {point: [] for point in sorted(points)}
    if plant.materials[material].purchase_price is not None:
        for point, terms in arrivals.items():
            model.purchases[material, point] = column = model.amount_of(material)
            terms.append((column, 1))
    for order in plant.orders.values():
        if order.material == material:
            _ship(model, order, arrivals)
    return arrivals


def _ship(model: Model, order: Order, arrivals: dict[int, Terms]) -> None:
    program, clock = model.program, model.scope.clock
    parts = []
    last = clock.snap(order.latest)
    past = model.plant.past
    shipped = {clock.snap(point) for point in past.shipped_at.get(order.name, ())} if past else ()
    for point, terms in arrivals.items():
        if (order.earliest <= point or point in shipped) and point <= last:
            part = model.amount_of(order.material, 0, order.amount)
            model.shipments[order.name, point] = part
            terms.append((part, -1))
            parts.append(part)
    if order.required and model.scope.elastic and order.amount:
        parts.append(model.amount_of(order.material, 0, order.amount))
        model.shortfalls.append((parts[-1], 1 / order.amount))
    if order.required:
        program.equal(ones(parts), order.amount)
    else:
        program.at_most(ones(parts), order.amount)
