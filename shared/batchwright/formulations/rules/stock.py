"""Stock: what moves it, and the limits it stays within."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from batchwright.formulations.fixed import FixedPart, Series
from batchwright.formulations.model import Ledger, Model, new_ledger, timed_flows
from batchwright.formulations.rules.exchanges import add_exchanges, bought_as_drawn
from batchwright.formulations.rules.tanks import fixed_tank_stock
from batchwright.plant.model import Material
from batchwright.solvers.program import Column, Terms, minus


@dataclass(frozen=True)
class Level:
    """A material's stock, tanks included. Between its points only the fixed part moves."""

    columns: dict[int, Column]  # by point, in order, from 0 to the horizon
    fixed: Series


Stock = dict[str, Level]


def stocked(model: Model) -> list[Material]:
    """The materials that need a balance."""
    spared = bought_as_drawn(model.plant)
    return [m for m in model.plant.materials.values() if m.name not in spared]


def movements(model: Model) -> Ledger:
    """What the batches and cleanings add to each material's stock."""
    moves = new_ledger()
    snap = model.scope.clock.snap
    for activity in model.activities:
        for flow, point, sign in timed_flows(activity.recipe, activity.start, activity.end):
            moved = activity.quantity(sign * flow.amount, sign * flow.fraction)
            moves[flow.material][snap(point)] += moved
    return moves


def balance_stock(model: Model, fixed: FixedPart, *, every_point: bool) -> Stock:
    """Equations 3 and 5: stock is what it was, plus what arrives, less what leaves."""
    moves = movements(model)
    stock = {}
    for material in stocked(model):
        moved = moves[material.name]
        points = model.scope.clock.points
        if not every_point:
            points = _eventful_points(model, fixed, material, moved)
        exchanged = add_exchanges(model, material.name, points)
        stock[material.name] = level = add_level(model, fixed, material, points)
        earlier: Terms = []
        arrived = 0.0
        for point, column in level.columns.items():
            change = moved[point] + exchanged[point]
            model.levels.setdefault(material.name, {})[point] = column, change
            terms = [(column, 1.0), *minus(earlier + change)]
            model.program.equal(terms, float(level.fixed[point]) - arrived)
            earlier, arrived = [(column, 1.0)], float(level.fixed[point])
    return stock


def add_level(model: Model, fixed: FixedPart, material: Material, points: list[int]) -> Level:
    """Equation 5: a column for the stock at each of `points`, within limits until the next."""
    base = fixed.stock[material.name]
    least, most = _limits(model, fixed, material)
    lower = np.maximum.reduceat(least - base, points) + base[points]
    upper = np.minimum.reduceat(most - base, points) + base[points]
    columns = {
        point: model.amount_of(material.name, low, high)
        for point, low, high in zip(points, lower.tolist(), upper.tolist(), strict=True)
    }
    if model.scope.elastic and material.final_min > 0:
        short = model.amount_of(material.name, 0, material.final_min)
        model.program.at_least([(columns[points[-1]], 1), (short, 1)], material.final_min)
        model.shortfalls.append((short, 1 / material.final_min))
    return Level(columns, base)


def keep_held_output(model: Model, fixed: FixedPart, stock: Stock) -> None:
    """What a quality run holds cannot be drawn, shipped or counted toward the minimum."""
    held: defaultdict[tuple[str, int], Terms] = defaultdict(list)
    for output in model.held:
        for point in range(output.start, output.end):
            held[output.material, point] += output.amount
    for (material, point), amount in held.items():
        least = model.plant.materials[material].minimum + float(fixed.held[material][point])
        model.program.at_least([(stock[material].columns[point], 1), *minus(amount)], least)


def _limits(model: Model, fixed: FixedPart, material: Material) -> tuple[Series, Series]:
    plant, scope = model.plant, model.scope
    in_tanks, tank_room = fixed_tank_stock(model, material.name)
    least = np.maximum(material.minimum + fixed.held[material.name], in_tanks)
    most = material.capacity + tank_room
    most[-1] = min(most[-1], material.final_max)
    if not scope.elastic:
        least[-1] = max(least[-1], material.final_min)
    if not scope.clock.every_point:
        unseen = np.ones(plant.periods + 1, dtype=bool)
        unseen[scope.clock.points] = False
        least[unseen], most[unseen] = -math.inf, math.inf
    return least, most


def _eventful_points(
    model: Model, fixed: FixedPart, material: Material, moved: Iterable[int]
) -> list[int]:
    """The points at which the model can change the stock, or has a reason to."""
    plant, scope, name = model.plant, model.scope, material.name
    points = {0, plant.periods, *moved}
    for output in model.held:
        if output.material == name:
            points.update(range(output.start, output.end + 1))
    if any(name in tank.materials for tank in plant.tanks.values()):
        points.update(range(scope.first, min(scope.last + 1, plant.periods) + 1))
    opening = [order.earliest for order in plant.orders.values() if order.material == name]
    if opening or material.purchase_price is not None:
        points.update(opening)
        for series in (fixed.stock[name], *_limits(model, fixed, material)):
            points.update((np.flatnonzero(series[1:] != series[:-1]) + 1).tolist())
        if plant.past:
            old = plant.past.schedule
            points.update(entry[1] for entry in (*old.shipments, *old.purchases))
            points.add(plant.past.now)
    return sorted({scope.clock.snap(min(point, plant.periods)) for point in points})
