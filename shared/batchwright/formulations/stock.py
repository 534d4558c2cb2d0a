"""The variables of the stock, and the limits that it stays within."""

from __future__ import annotations

import numpy as np

from batchwright.formulations.fixed import Series
from batchwright.formulations.model import Model
from batchwright.plant.model import Material, Tank
from batchwright.solvers.algebra import Expression, Variable, total


def add_stock(model: Model, material: Material, symbol: str) -> None:
    """Equation 5: Cmin[k] <= s[k,t] <= Cmax[k], as the bounds of a variable called `symbol`."""
    k, (least, most) = material.name, stock_limits(model, material)
    model.stock[k] = {
        t: model.amount_of(k, low, high, name=(symbol, k, t))
        for t, (low, high) in enumerate(zip(least.tolist(), most.tolist(), strict=True))
    }


def stock_limits(model: Model, material: Material) -> tuple[Series, Series]:
    """The least and the most stock at each point, tanks and the final limits included."""
    in_tanks, tank_room = _fixed_tank_stock(model, material.name)
    least = np.maximum(material.minimum + model.fixed.held[material.name], in_tanks)
    most = material.capacity + tank_room
    most[-1] = min(most[-1], material.final_max)
    if not model.scope.elastic:
        least[-1] = max(least[-1], material.final_min)
    return least, most


def periods_held(model: Model) -> Series:
    """For how many periods the stock at each point is paid.

    A bound can count only the checkpoints. A guided model lets each stand for its surroundings.
    """
    periods, grid = np.zeros(model.plant.periods + 1), model.scope.grid
    periods[grid.points[:-1]] = 1
    if model.scope.guided and not grid.every_point:
        unseen = (np.diff(grid.points) - 1) / 2
        periods[grid.points[:-1]] += unseen
        periods[grid.points[1:]] += unseen
    return periods


def hold_one_material(model: Model, tank: Tank, levels: dict[str, Variable], t: int) -> None:
    """A multipurpose tank holds one material at a time: a binary chooses which."""
    if len(levels) > 1:
        holds: list[Expression] = []
        for k, level in levels.items():
            holds.append(model.binary(name=("holds", tank.name, k, t)))
            model.add(level <= tank.capacity * holds[-1], name=("tank_chosen", tank.name, k, t))
        model.add(total(holds) <= 1, name=("one_material", tank.name, t))


def reference_level(model: Model, tank: Tank, material: str) -> Series:
    """How much of a material a tank holds at each point in the scope's reference schedule."""
    moves = np.zeros(model.plant.periods + 1)
    for move in model.scope.reference.transfers:
        if move.tank == tank.name and move.material == material:
            moves[move.at] += move.amount
    level: Series = np.cumsum(moves) + tank.holds.get(material, 0.0)
    return level


def _fixed_tank_stock(model: Model, material: str) -> tuple[Series, Series]:
    """The least and the most of `material` in tanks at each point, before the model decides."""
    plant, scope = model.plant, model.scope
    least = np.zeros(plant.periods + 1)
    for tank in plant.tanks.values():
        if material in tank.materials:
            least += reference_level(model, tank, material)
    most = least.copy()
    decided = slice(scope.first, scope.last + 1 if scope.aggregate_from is None else None)
    least[decided], most[decided] = 0, plant.tank_room[material]
    return least, most
