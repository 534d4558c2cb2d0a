"""Orders: what ships when, what it earns, and what lateness and shortage cost."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import Model
from batchwright.plant.model import Order
from batchwright.solvers.algebra import Expression, Variable, total


def add(model: Model) -> None:
    """A shipment at each point that the order allows, and all of them within its amount."""
    reference = defaultdict(set)
    for name, point, _ in model.scope.reference.shipments:
        reference[name].add(point)
    for order in model.plant.orders.values():
        points = _points(model, order)
        if order.complete and model.scope.local:
            usual = {order.due, order.latest, *reference[order.name]}
            points = [t for t in points if t in usual or not model.scope.follows_reference(t)]
        parts = {t: _ship(model, order, t, t in reference[order.name]) for t in points}
        _fill(model, order, total(parts.values()))
        _price(model, order, parts)


def _points(model: Model, order: Order) -> list[int]:
    """Where it may ship. Nothing is gained between two points at which the stock has a variable."""
    snap, past = model.scope.grid.snap, model.plant.past
    last = snap(order.latest)
    shipped = {snap(point) for point in past.shipped_at.get(order.name, ())} if past else ()
    return [
        t
        for t in model.stock[order.material]
        if t <= last and (t >= order.earliest or t in shipped)
    ]


def _ship(model: Model, order: Order, t: int, in_reference: bool) -> Variable:
    part = model.amount_of(order.material, 0, order.amount, name=("ship", order.name, t))
    model.shipments[order.name, t] = part
    model.exchanged[order.material][t] -= part
    if order.complete and not (model.scope.guided and model.scope.is_aggregated(t)):
        ships = model.binary(name=("ships", order.name, t))
        model.add(part == order.amount * ships, name=("complete", order.name, t))
        model.warm_start[ships.column] = float(in_reference)
    return part


def _fill(model: Model, order: Order, shipped: Expression) -> None:
    name = ("order", order.name)
    if not order.required:
        model.add(shipped <= order.amount, name=name)
    elif model.scope.elastic and order.amount:
        short = model.amount_of(order.material, 0, order.amount, name=("short", order.name))
        model.fall_short(order.material, order.latest, short / order.amount)
        model.add(shipped + short == order.amount, name=name)
    else:
        model.add(shipped == order.amount, name=name)


def _price(model: Model, order: Order, parts: dict[int, Variable]) -> None:
    """short_cost * (amount - shipped) + late_cost * lateness * shipped - price * shipped."""
    scope, earned = model.scope, model.plant.weights.revenue * order.price + order.short_cost
    model.program.constant += order.short_cost * order.amount
    for t, part in parts.items():
        late_by = 0.0
        if t > order.due:
            # What is seen to have shipped by a checkpoint may have left just after the one before.
            soonest = max(scope.grid.before(t) + 1, order.earliest)
            if soonest > order.due:
                late_by = ((soonest + t) / 2 if scope.guided else soonest) - order.due
        model.add_objective_term((order.late_cost * late_by - earned) * part)
