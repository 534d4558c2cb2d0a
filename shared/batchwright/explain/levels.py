"""Limits on a stock that contradict one another, or the stock at the outset."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from batchwright.checker.audit import slack
from batchwright.explain.case import Case, conflict
from batchwright.explain.demands import other_level
from batchwright.explain.patches import at_least, at_most
from batchwright.plant.model import Plant
from batchwright.problem.wording import number
from batchwright.result.parts import Conflict


def level_conflicts(case: Case) -> Iterator[Conflict]:
    tank_room, leaving = case.plant.tank_room, _most_leaving_at_once(case.plant)
    for name, material in case.plant.materials.items():
        path, room = case.path("materials", name), material.capacity + tank_room[name]
        for key, least in (("minimum", material.minimum), ("final_min", material.final_min)):
            if least > (most := min(room, material.final_max)) + slack(least):
                limit = "there is storage for" if most == room else "its final_max is"
                facts = f"The {key} of {name} is {number(least)}, but {limit} {number(most)}."
                change = other_level(case, name, key, at_most(most))
                yield conflict(f"{path}/{key}", "stock_limits", facts, change)
        opening = material.initial + material.receipts.get(0, 0)
        if opening - leaving[name] > room + slack(opening):
            facts = (
                f"The plant starts with {number(opening)} of {name}, and at most "
                f"{number(leaving[name])} can leave at once, but storage takes {number(room)}."
            )
            needed = at_least(opening - leaving[name] - tank_room[name])
            change = other_level(case, name, "capacity", needed)
            yield conflict(f"{path}/capacity", "above_capacity", facts, change)


def _most_leaving_at_once(plant: Plant) -> dict[str, float]:
    """At time 0. Each copy may both feed a running batch and start a new one."""
    leaving: dict[str, float] = defaultdict(float)
    for order in plant.orders.values():
        has_shipped = plant.past and order.name in plant.past.shipped_at
        leaving[order.material] += order.amount if order.earliest == 0 or has_shipped else 0
    for pin in plant.pins:
        for flow in plant.units[pin.unit].modes[pin.task].inputs:
            if pin.start + (flow.at or 0) == 0:
                leaving[flow.material] += flow.amount + flow.fraction * pin.size
    for unit in plant.units.values():
        for mode in unit.modes.values() if plant.frozen_until == 0 else ():
            for material, fraction, amount, at, _ in mode.inputs:
                leaving[material] += 0 if at else unit.count * (amount + fraction * mode.max_batch)
        for change in set(unit.changes.values()):
            leaving.update({f.material: math.inf for way in change.cleanings for f in way.inputs})
    return leaving
