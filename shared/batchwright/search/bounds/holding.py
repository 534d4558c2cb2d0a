"""A bound on the holding cost between two checkpoints, which the aggregate relaxation omits."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

from batchwright.formulations.model import Model
from batchwright.solvers.program import minus


def charge_holding_between_checkpoints(model: Model) -> None:
    """The stock is at least what it was at the checkpoint before, less all that can have left."""
    plant, program, clock = model.plant, model.program, model.scope.clock
    if plant.objective not in ("profit", "cost"):
        return
    earliest = {c: plant.orders[order].earliest for (order, _), c in model.shipments.items()}
    for name, levels in model.levels.items():
        cost = plant.materials[name].holding_cost
        for before, point in pairwise(levels) if cost else ():
            level, opens = levels[before][0], clock.points[bisect_left(clock.points, point) - 1]
            # Up to `opens` nothing moves, and the checkpoints themselves are charged already.
            unseen = (
                opens
                - before
                - (bisect_left(clock.points, opens) - bisect_left(clock.points, before))
            )
            program.charge([(level, unseen)], cost)
            leaving = [
                (max(earliest.get(c, 0), opens + 1), c, w) for c, w in levels[point][1] if w < 0
            ]
            changes = sorted({opens + 1, point, *(soonest for soonest, _, _ in leaving)})
            for start, end in pairwise(changes):
                left = [(column, weight) for soonest, column, weight in leaving if soonest <= start]
                held = model.amount_of(name)
                program.at_least([(held, 1), *minus([(level, 1), *left])], 0)
                program.charge([(held, end - start)], cost)
