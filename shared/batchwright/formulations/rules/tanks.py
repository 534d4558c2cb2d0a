"""Multipurpose tanks: one material at a time, and piped to some units only."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from batchwright.formulations.fixed import FixedPart, Series
from batchwright.formulations.model import Model, timed_flows
from batchwright.plant.model import Tank
from batchwright.solvers.program import Column, Terms, minus, ones

# A unit, a material, a point, and whether the unit puts it out (1) or draws it (-1).
Port = tuple[str, str, int, int]


def fixed_tank_stock(model: Model, material: str) -> tuple[Series, Series]:
    """The least and the most of `material` in tanks at each point, before the model decides."""
    plant, scope = model.plant, model.scope
    tanks = [tank for tank in plant.tanks.values() if material in tank.materials]
    least = sum((_reference_level(model, tank, material) for tank in tanks), _zeros(model))
    most = least.copy()
    decided = slice(scope.first, scope.last + 1 if scope.aggregate_from is None else None)
    least[decided], most[decided] = 0, plant.tank_room[material]
    return least, most


def fill_tanks(model: Model, fixed: FixedPart, stock: Mapping[str, Mapping[int, Column]]) -> None:
    plant, program = model.plant, model.program
    piped: defaultdict[Port, Terms] = defaultdict(list)
    in_tanks: defaultdict[tuple[str, int], Terms] = defaultdict(list)
    for tank in plant.tanks.values():
        levels = {name: _follow(model, tank, name, piped) for name in tank.materials}
        for point in range(model.scope.first, model.scope.last + 1):
            one_material(model, tank, [level[point] for level in levels.values()])
            for name, level in levels.items():
                in_tanks[name, point].append((level[point], 1))
    for (name, point), inside in in_tanks.items():
        outside = [(stock[name][point], 1.0), *minus(inside)]
        program.at_least(outside, 0)
        if math.isfinite(plant.materials[name].capacity):
            program.at_most(outside, plant.materials[name].capacity)
    _pipe_only_what_flows(model, fixed, piped)


def one_material(model: Model, tank: Tank, levels: list[Column]) -> None:
    if len(levels) > 1:
        chosen = [model.program.binary() for _ in levels]
        model.program.at_most(ones(chosen), 1)
        for level, holds in zip(levels, chosen, strict=True):
            model.program.at_most([(level, 1), (holds, -tank.capacity)], 0)


def _follow(
    model: Model, tank: Tank, material: str, piped: defaultdict[Port, Terms]
) -> dict[int, Column]:
    """The level of one material in one tank, and the transfers that change it."""
    program, scope = model.program, model.scope
    reference = _reference_level(model, tank, material)
    opening = float(reference[scope.first - 1]) if scope.first else tank.holds.get(material, 0.0)
    levels: dict[int, Column] = {}
    earlier: Terms = []
    for point in range(scope.first, scope.last + 1):
        levels[point] = model.amount_of(material, 0, tank.capacity)
        moved: Terms = []
        for sign, units in ((1, tank.fed_by), (-1, tank.feeds)):
            for unit in (None,) if units is None else units:
                amount = model.amount_of(material, 0, tank.capacity)
                key = (tank.name, material, point, unit)
                model.transfers.setdefault(key, []).append((amount, sign))
                moved.append((amount, sign))
                if unit is not None:
                    piped[unit, material, point, sign].append((amount, 1))
        program.equal([(levels[point], 1), *minus(earlier + moved)], 0 if earlier else opening)
        earlier = [(levels[point], 1)]
    if scope.aggregate_from is None and scope.last < model.plant.periods:
        program.equal(earlier, float(reference[scope.last]))  # what follows is fixed
    return levels


def _pipe_only_what_flows(model: Model, fixed: FixedPart, piped: Mapping[Port, Terms]) -> None:
    scope = model.scope
    promised: defaultdict[Port, float] = defaultdict(float)
    for move in scope.reference.transfers:
        if move.unit is not None and not scope.first <= move.at <= scope.last:
            sign = 1 if move.amount > 0 else -1
            promised[move.unit, move.material, move.at, sign] += abs(move.amount)
    ports = dict.fromkeys([*piped, *promised])
    flowing: defaultdict[Port, Terms] = defaultdict(list)
    for activity in model.activities if ports else ():
        for flow, point, sign in timed_flows(activity.recipe, activity.start, activity.end):
            port = (activity.lane.unit.name, flow.material, point, sign)
            flowing[port] += activity.quantity(flow.amount, flow.fraction)
    for port in ports:
        spare = fixed.unit_flows[port] - promised[port]
        model.program.at_most([*piped.get(port, []), *minus(flowing[port])], spare)


def _reference_level(model: Model, tank: Tank, material: str) -> Series:
    moves = _zeros(model)
    for move in model.scope.reference.transfers:
        if move.tank == tank.name and move.material == material:
            moves[move.at] += move.amount
    level: Series = np.cumsum(moves) + tank.holds.get(material, 0.0)
    return level


def _zeros(model: Model) -> Series:
    return np.zeros(model.plant.periods + 1)
