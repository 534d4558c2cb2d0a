"""`shelf_life`: first in, first out, so the stock is never more than what arrived lately."""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import ZERO, Expression


def add(model: Model) -> None:
    """s[k,t] <= arrived[k,t] - arrived[k,t - L] + the initial stock that is still fresh."""
    for material in model.stocked:
        if (life := material.shelf_life) is None:
            continue
        k, s = material.name, model.stock[material.name]
        points, arrived = _running_total(model, k)
        fixed = [0.0, *model.fixed.arrivals[k].cumsum().tolist()]
        for t, following in pairwise(s):
            last = model.scope.grid.before(following)  # the stock stays as it is until then
            old, now = bisect_right(points, last - life), bisect_right(points, t)
            lately = arrived[now] - arrived[old] if now > old else ZERO
            given = fixed[last + 1] - fixed[max(last + 1 - life, 0)] + material.fresh_initial(last)
            model.add(s[t] <= lately + given, name=("shelf_life", k, t))


def _running_total(model: Model, k: str) -> tuple[list[int], list[Expression]]:
    """The points at which outputs or purchases can arrive, and the total after so many of them."""
    points, arrived = [], [ZERO]
    for t in model.stock[k]:
        if arriving := model.produced[k].get(t, ZERO) + model.purchases.get((k, t), ZERO):
            so_far = model.amount_of(k, name=("arrived", k, t))
            model.add(so_far == arrived[-1] + arriving, name=("arrivals", k, t))
            points.append(t)
            arrived.append(so_far)
    return points, arrived
