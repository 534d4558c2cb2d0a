"""A bound on the holding cost between two checkpoints, which the aggregate relaxation omits."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Column, Expression


def price_holding_between_checkpoints(model: Model) -> None:
    """The stock is at least what it was at the checkpoint before, less all that can have left."""
    plant = model.plant
    earliest = {x.column: plant.orders[name].earliest for (name, _), x in model.shipments.items()}
    for material in model.stocked:
        cost = plant.weights.running_cost * material.holding_cost
        # Draws of work under way lower the stock unseen.
        if cost and min(material.receipts.values(), default=0) >= 0:
            _price(model, material.name, cost, earliest)


def _price(model: Model, k: str, cost: float, earliest: dict[Column, int]) -> None:
    """`earliest` is when each shipment can first leave."""
    grid, s = model.scope.grid, model.stock[k]
    for before, point in pairwise(s):
        opens = grid.before(point)
        # Up to `opens` nothing moves, and the checkpoints themselves are priced already.
        checkpoints = bisect_left(grid.points, opens) - bisect_left(grid.points, before)
        model.add_objective_term(cost * (opens - before - checkpoints) * s[before])
        moved = model.exchanged[k][point] - model.consumed[k][point]
        leaving = [(max(earliest.get(c, 0), opens + 1), c, w) for c, w in moved.terms if w < 0]
        changes = sorted({opens + 1, point, *(soonest for soonest, _, _ in leaving)})
        for start, end in pairwise(changes):
            left = Expression([(c, w) for soonest, c, w in leaving if soonest <= start])
            held = model.amount_of(k, name=("held_between", k, start))
            model.add(held >= s[before] + left, name=("held_between", k, start))
            model.add_objective_term(cost * (end - start) * held)
