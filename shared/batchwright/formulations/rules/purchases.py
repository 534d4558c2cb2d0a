"""Purchases: their price, their lead time and their least amount."""

from __future__ import annotations

import math
from collections import defaultdict

from batchwright.formulations.feeds import bought_as_drawn
from batchwright.formulations.model import Model
from batchwright.plant.model import Material
from batchwright.solvers.algebra import Variable


def add(model: Model) -> None:
    """A purchase at each point from the lead time on. Before it, a replan's stand as they were."""
    plant, reference = model.plant, defaultdict[tuple[str, int], float](float)
    for name, point, amount in model.scope.reference.purchases:
        reference[name, point] += amount
    for material in model.stocked:
        k, ordered = material.name, _already_ordered(model, material)
        if material.purchase_price is None:
            model.program.contradicted |= bool(ordered)
            continue
        first = max(material.purchases_from, plant.past.now if plant.past else 0)
        for t in model.stock[k]:
            if t >= first:
                purchase = _buy(model, material, t, ordered.get(t, 0.0), math.inf)
                if material.min_purchase and not model.scope.is_aggregated(t):
                    _buy_enough_or_nothing(model, material, t, purchase, reference[k, t])
            elif t in ordered:
                _buy(model, material, t, ordered[t], ordered[t])
    _price_feeds_as_drawn(model)


def _already_ordered(model: Model, material: Material) -> dict[int, float]:
    """The old plan's purchases that a replan cannot change, by the point at which they are seen."""
    plant, ordered = model.plant, defaultdict[int, float](float)
    if plant.past:
        settled = min(max(material.purchases_from, plant.past.now), plant.periods + 1)
        for name, point, amount in plant.past.schedule.purchases:
            if name == material.name and point < settled:
                ordered[model.scope.grid.snap(point)] += amount
    return ordered


def _buy(model: Model, material: Material, t: int, least: float, most: float) -> Variable:
    k, price = material.name, model.plant.weights.running_cost * (material.purchase_price or 0.0)
    model.purchases[k, t] = purchase = model.amount_of(k, least, most, name=("buy", k, t))
    model.exchanged[k][t] += purchase
    model.add_objective_term(price * purchase)
    return purchase


def _buy_enough_or_nothing(
    model: Model, material: Material, t: int, purchase: Variable, before: float
) -> None:
    """min_purchase * buys[k,t] <= buy[k,t] <= M * buys[k,t], with `buys` binary.

    `before` is what the scope's reference buys there.
    """
    k, scope = material.name, model.scope
    if scope.follows_reference(t):
        if before:
            model.program.lower[purchase] = material.min_purchase
        else:
            model.program.upper[purchase] = 0.0
        return
    buys = model.binary(name=("buys", k, t))
    most = max(_largest_useful_purchase(model, material, t), before)
    model.add(purchase >= material.min_purchase * buys, name=("min_purchase", k, t))
    model.add(purchase <= most * buys, name=("purchase_made", k, t))
    model.warm_start[buys.column] = float(before > 0)


def _largest_useful_purchase(model: Model, material: Material, t: int) -> float:
    """All that can leave at t or must stay, and twice the least purchase.

    Of any larger one, a least purchase or more could as well be put off to the next point.
    """
    plant, k, upper = model.plant, material.name, model.program.upper
    leaving = sum(weight * upper[column] for column, weight in model.consumed[k][t].terms)
    leaving -= sum(w * upper[column] for column, w in model.exchanged[k][t].terms if w < 0)
    fixed = model.fixed.stock[k]
    leaving += max(float(fixed[t - 1] if t else material.initial) - float(fixed[t]), 0.0)
    staying = max(material.minimum, material.final_min, material.safety_stock) + plant.tank_room[k]
    cost = plant.weights.running_cost * (material.purchase_price or 0.0)
    room = upper[model.stock[k][t]]
    if cost < max(plant.weights.revenue * material.price, 0) and math.isfinite(room):
        staying = max(staying, room)  # it pays to buy for the stock's sake
    return leaving + staying + 2 * material.min_purchase


def _price_feeds_as_drawn(model: Model) -> None:
    plant = model.plant
    prices = {name: plant.materials[name].purchase_price for name in bought_as_drawn(plant)}
    if not (plant.weights.running_cost and any(prices.values())):
        return
    for activity in model.activities:
        for flow, point in activity.timing.draws():
            if point >= 0 and (price := prices.get(flow.material)):
                cost = activity.quantity(price * flow.amount, price * flow.fraction)
                model.add_objective_term(cost)
