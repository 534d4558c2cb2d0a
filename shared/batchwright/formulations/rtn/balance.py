"""Equation 10: one balance for materials, equipment, crews and utilities alike."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model, new_ledger
from batchwright.formulations.rules.exchanges import add_exchanges
from batchwright.formulations.rules.stock import Stock, add_level, movements, stocked
from batchwright.solvers.program import Column, Program, Terms, minus


class Resource(NamedTuple):
    """Each part is by point."""

    levels: Sequence[Column]  # r
    moves: Mapping[int, Terms]  # what tasks give less what they take, by count and by size
    supply: Mapping[int, float]  # Π


def balance(program: Program, resource: Resource) -> None:
    earlier: Terms = []
    for point, level in enumerate(resource.levels):
        moved = resource.moves.get(point, [])
        program.equal([(level, 1), *minus(earlier + moved)], resource.supply.get(point, 0.0))
        earlier = [(level, 1)]


def materials(model: Model, fixed: FixedPart) -> tuple[Stock, list[Resource]]:
    """Purchases and shipments are the part of the outside supply that the model chooses."""
    points, moves = model.scope.clock.points, movements(model)
    stock, resources = {}, []
    for material in stocked(model):
        stock[material.name] = level = add_level(model, fixed, material, points)
        moved = moves[material.name]
        for point, terms in add_exchanges(model, material.name, points).items():
            moved[point] += terms
        resources.append(Resource([*level.columns.values()], moved, _steps(level.fixed.tolist())))
    return stock, resources


def crews_and_utilities(model: Model) -> list[Resource]:
    """The level is what is spare. A period with no limit has no supply, and may be overdrawn."""
    moves = new_ledger()
    for activity in model.activities:
        for use in activity.recipe.uses if activity.end > max(activity.start, 0) else ():
            load = activity.quantity(use.amount, use.per_size)
            moves[use.resource][max(activity.start, 0)] += minus(load)
            moves[use.resource][activity.end] += load
    resources = []
    for name, moved in moves.items():
        capacity = model.plant.resources[name].capacity
        if any(map(math.isfinite, capacity)):
            least = [0 if math.isfinite(limit) else -math.inf for limit in capacity]
            supplied = [limit if math.isfinite(limit) else 0.0 for limit in capacity]
            levels = [model.program.continuous(lower) for lower in least]
            resources.append(Resource(levels, moved, _steps(supplied)))
    return resources


def _steps(totals: list[float]) -> dict[int, float]:
    return dict(enumerate(np.diff(totals, prepend=0.0).tolist()))
