"""Multipurpose tanks: one material at a time, and piped to some units only."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

from batchwright.formulations.activities import timed_flows
from batchwright.formulations.model import Model
from batchwright.formulations.stock import hold_one_material, reference_level
from batchwright.plant.model import Tank
from batchwright.solvers.algebra import ZERO, Sum, Variable

# A unit, a material, a point, and whether the unit puts it out (1) or draws it (-1).
_Pipe = tuple[str, str, int, int]
_DIRECTIONS = {1: "fill", -1: "empty"}


def add(model: Model) -> None:
    """A level for each material in each tank. The rest of the stock keeps within its capacity."""
    plant = model.plant
    piped: defaultdict[_Pipe, Sum] = defaultdict(Sum)
    in_tanks: defaultdict[tuple[str, int], Sum] = defaultdict(Sum)
    for tank in plant.tanks.values():
        levels = {k: _follow(model, tank, k, piped) for k in tank.materials}
        for t in range(model.scope.first, model.scope.last + 1):
            hold_one_material(model, tank, {k: level[t] for k, level in levels.items()}, t)
            for k, level in levels.items():
                in_tanks[k, t] += level[t]
    for (k, t), inside in in_tanks.items():
        outside = model.stock[k][t] - inside
        model.add(outside >= 0, name=("tanks_within_stock", k, t))
        if math.isfinite(plant.materials[k].capacity):
            model.add(outside <= plant.materials[k].capacity, name=("outside_tanks", k, t))
    _pipe_only_what_flows(model, piped)


def _follow(
    model: Model, tank: Tank, k: str, piped: defaultdict[_Pipe, Sum]
) -> dict[int, Variable]:
    """The level of one material in one tank, and the transfers that change it."""
    scope, reference = model.scope, reference_level(model, tank, k)
    earlier = ZERO + (float(reference[scope.first - 1]) if scope.first else tank.holds.get(k, 0.0))
    levels: dict[int, Variable] = {}
    for t in range(scope.first, scope.last + 1):
        levels[t] = model.amount_of(k, 0, tank.capacity, name=("level", tank.name, k, t))
        moved = Sum()
        for sign, units in ((1, tank.fed_by), (-1, tank.feeds)):
            for unit in [None] if units is None else list(units):
                where = (tank.name, k, t, unit)
                amount = model.amount_of(k, 0, tank.capacity, name=(_DIRECTIONS[sign], where))
                model.transfers[where] += (inward := sign * amount)
                moved += inward
                if unit is not None:
                    piped[unit, k, t, sign] += amount
        model.add(levels[t] == earlier + moved, name=("tank_balance", tank.name, k, t))
        earlier = levels[t]
    if levels and scope.aggregate_from is None and scope.last < model.plant.periods:
        # What follows is fixed.
        model.add(earlier == float(reference[scope.last]), name=("tank_handed_on", tank.name, k))
    return levels


def _pipe_only_what_flows(model: Model, piped: Mapping[_Pipe, Sum]) -> None:
    scope = model.scope
    promised: defaultdict[_Pipe, float] = defaultdict(float)
    for move in scope.reference.transfers:
        if move.unit is not None and not scope.first <= move.at <= scope.last:
            sign = 1 if move.amount > 0 else -1
            promised[move.unit, move.material, move.at, sign] += abs(move.amount)
    flowing = {pipe: Sum() for pipe in (*piped, *promised)}
    if not flowing:
        return
    for activity in model.activities:
        for flow, point, sign in timed_flows(activity.timing):
            if (pipe := (activity.copy.unit.name, flow.material, point, sign)) in flowing:
                flowing[pipe] += activity.quantity(flow.amount, flow.fraction)
    for pipe, moved in flowing.items():
        spare = model.fixed.unit_flows[pipe] - promised[pipe]
        name = (f"pipe_to_{_DIRECTIONS[pipe[3]]}", pipe[:3])
        model.add(piped.get(pipe, ZERO) <= moved + spare, name=name)
