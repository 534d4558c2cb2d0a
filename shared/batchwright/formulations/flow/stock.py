"""Stock with a variable only at the points where the model can change it."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from batchwright.formulations.fixed import Series
from batchwright.formulations.model import Model
from batchwright.formulations.stock import stock_limits
from batchwright.plant.model import Material
from batchwright.solvers.algebra import ZERO, Expression


def add_sparse_stock(model: Model, material: Material) -> None:
    """Equation 5, with each variable kept within limits until the next while fixed work goes on."""
    k, grid, periods = material.name, model.scope.grid, model.plant.periods
    base, (least, most) = model.fixed.stock[k], stock_limits(model, material)
    if not grid.every_point:
        unseen = np.ones(periods + 1, dtype=bool)
        unseen[grid.points] = False
        least[unseen], most[unseen] = -math.inf, math.inf
    events = set(_eventful_points(model, material, [base, least, most]))
    points = sorted({grid.snap(min(max(point, 0), periods)) for point in events})
    lower = np.maximum.reduceat(least - base, points) + base[points]
    upper = np.minimum.reduceat(most - base, points) + base[points]
    model.stock[k] = s = {
        t: model.amount_of(k, low, high, name=("s", k, t))
        for t, low, high in zip(points, lower.tolist(), upper.tolist(), strict=True)
    }
    if model.scope.elastic and material.final_min > 0:
        short = model.amount_of(k, 0, material.final_min, name=("short", k))
        model.add(s[periods] + short >= material.final_min, name=("final_min", k))
        model.fall_short(k, periods, short / material.final_min)


def balance_stock(model: Model, k: str) -> None:
    """Equation 3 from each of the stock's points to the next, with the fixed part a constant."""
    produced, consumed, exchanged = model.produced[k], model.consumed[k], model.exchanged[k]
    fixed = model.fixed.stock[k].tolist()
    before: Expression = ZERO
    given = 0.0
    for t, s in model.stock[k].items():
        gained = before + (fixed[t] - given)
        for change in (produced.get(t), exchanged.get(t)):
            if change is not None:
                gained += change
        model.add(s + consumed.get(t, ZERO) == gained, name=("balance", k, t))
        before, given = s, fixed[t]


def _eventful_points(model: Model, material: Material, known: list[Series]) -> Iterator[int]:
    """The points at which the model can change the stock, or has a reason to."""
    plant, scope, k = model.plant, model.scope, material.name
    yield from (0, plant.periods, *model.produced[k], *model.consumed[k])
    for output in model.held:
        if output.material == k:
            yield from range(output.start, output.end + 1)
    if any(k in tank.materials for tank in plant.tanks.values()):
        yield from range(scope.first, scope.last + 1)
    orders = [order for order in plant.orders.values() if order.material == k]
    bought, perishes = material.purchase_price is not None, material.shelf_life is not None
    guarded = material.safety_stock > 0 and material.safety_cost > 0
    leaves = material.waste_cost is not None or k in scope.elastic_stocks
    if not (orders or bought or perishes or guarded or leaves):
        return
    yield from (order.earliest for order in orders)
    yield material.purchases_from
    for series in known:
        yield from (np.flatnonzero(series[1:] != series[:-1]) + 1).tolist()
    for order in orders:
        if guarded or order.complete:  # only then can it pay to ship later than possible
            yield from (order.due, order.latest)
    if plant.past:
        old = plant.past.schedule
        yield from (entry[1] for entry in (*old.shipments, *old.purchases, *old.disposals))
        yield plant.past.now
    if perishes or material.min_purchase or any(order.complete for order in orders):
        yield from _reference_points(model, material)
    if material.shelf_life is not None:
        yield from _expiries(model, material, material.shelf_life)
        if bought and (guarded or material.minimum > 0):  # it is bought only to renew the stock
            yield from scope.grid.points


def _reference_points(model: Model, material: Material) -> Iterator[int]:
    """Where the reference schedule buys and ships, so that it stays a solution of the model."""
    reference, orders, k = model.scope.reference, model.plant.orders, material.name
    yield from (s.at for s in reference.shipments if orders[s.order].material == k)
    for purchase in reference.purchases:
        if purchase.material == k:
            yield from (purchase.at, purchase.at + (material.shelf_life or 0))


def _expiries(model: Model, material: Material, life: int) -> Iterator[int]:
    """The points at which fixed lots arrive, and those by which a lot must have left."""
    fixed = np.flatnonzero(model.fixed.arrivals[material.name]).tolist()
    yield from fixed
    yield from (point + life for point in (*fixed, *model.produced[material.name]))
    yield from (last for last, _ in material.expiring)
