"""Conflicts that show without a solver. Any one of them proves that there is no schedule."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice

from batchwright.explain.case import Case
from batchwright.explain.demands import demand_conflicts, other_level
from batchwright.explain.messages import conflict, in_patch_order, untried
from batchwright.explain.past import past_conflicts
from batchwright.explain.patches import at_least, at_most
from batchwright.explain.pins import pin_conflicts
from batchwright.explain.supply import pin_timing
from batchwright.plant.model import Plant
from batchwright.problem.model import Problem
from batchwright.problem.wording import number
from batchwright.result.parts import Conflict

MOST_LISTED = 50


def obvious_conflicts(problem: Problem, plant: Plant) -> tuple[Conflict, ...]:
    """The conflicts that need no solver, with changes that have not been tried."""
    case = Case(problem, plant)
    found = chain(
        past_conflicts(case, plant.past) if plant.past else (),
        pin_conflicts(case),
        level_conflicts(case),
        demand_conflicts(case),
    )
    first: dict[object, Conflict] = {}
    for entry in islice(found, MOST_LISTED):
        first.setdefault(entry.path if entry.change else entry, entry)
    return untried(in_patch_order(first.values()))


def level_conflicts(case: Case) -> Iterator[Conflict]:
    """Limits on a stock that contradict one another, or the stock at the outset."""
    tank_room, leaving = case.plant.tank_room, _most_leaving_at_once(case.plant)
    for name, material in case.plant.materials.items():
        path, room = case.path("materials", name), material.capacity + tank_room[name]
        for key, least in (("minimum", material.minimum), ("final_min", material.final_min)):
            if least > (most := min(room, material.final_max)) + case.tolerance(name, least):
                limit = "there is storage for" if most == room else "its final_max is"
                facts = f"The {key} of {name} is {number(least)}, but {limit} {number(most)}."
                change = other_level(case, name, key, at_most(most, case.magnitude(name)))
                yield conflict(f"{path}/{key}", "stock_limits", facts, change)
        opening = material.initial + material.receipts.get(0, 0)
        if opening - leaving[name] > room + case.tolerance(name, opening):
            facts = (
                f"The plant starts with {number(opening)} of {name}, and at most "
                f"{number(leaving[name])} can leave at once, but storage takes {number(room)}."
            )
            needed = at_least(opening - leaving[name] - tank_room[name], case.magnitude(name))
            change = other_level(case, name, "capacity", needed)
            yield conflict(f"{path}/capacity", "above_capacity", facts, change)


def _most_leaving_at_once(plant: Plant) -> dict[str, float]:
    """The most of each material that can leave stock at time 0."""
    leaving: dict[str, float] = defaultdict(float)
    for order in plant.orders.values():
        has_shipped = plant.past and order.name in plant.past.shipped_at
        leaving[order.material] += order.amount if order.earliest == 0 or has_shipped else 0
    for name, material in plant.materials.items():
        if material.waste_cost is not None:
            leaving[name] = math.inf
    for pin in plant.pins:
        for flow, point in pin_timing(plant, pin).draws():
            if point == 0:
                leaving[flow.material] += flow.amount + flow.fraction * pin.size
    for unit in plant.units.values():
        leaving.update({flow.material: math.inf for way in unit.cleanings for flow in way.inputs})
    if plant.frozen_until == 0:
        # Each copy may both feed a running batch and start a new one.
        for mode in plant.modes:
            copies = plant.units[mode.unit].count
            for flow in mode.inputs:
                if not flow.at:
                    leaving[flow.material] += copies * (
                        flow.amount + flow.fraction * mode.max_batch
                    )
    return leaving
