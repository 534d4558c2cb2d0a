"""What the view must know of the plant, on its grid. Times are in the problem's unit."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import groupby

from batchwright.page.products import outputs_of, product_of_tasks
from batchwright.plant.build import shown_plant
from batchwright.plant.model import Plant, Resource, Unit
from batchwright.problem.model import JSON, Problem, Time


def plant_facts(problem: Problem) -> JSON:
    plant, time = shown_plant(problem), problem.time
    uoms = problem.uoms
    products = product_of_tasks(problem, plant.products)
    return {
        "name": problem.name,
        "description": problem.description,
        "objective": plant.objective,
        "maximises": plant.maximises,
        "time": time_facts(time),
        "frozen_until": time.at(plant.frozen_until),
        "now": time.at(plant.past.now) if plant.past else None,
        "units": [unit_facts(unit, time) for unit in plant.units.values()],
        "tasks": [
            {
                "name": task.name,
                "family": task.family,
                "makes": next(iter(outputs_of(task)), None),
                "product": products[task.name],
            }
            for task in problem.tasks
        ],
        "cleanings": [
            {"name": way.name, "uses": [[use.resource, use.amount, 0] for use in way.uses]}
            for way in problem.cleanings
        ],
        "pins": [[pin.unit, pin.copy, float(pin.start)] for pin in problem.pinned],
        "materials": material_facts(plant, uoms),
        "tanks": [
            {"name": tank.name, "capacity": tank.capacity, "holds": list(tank.holds.items())}
            for tank in plant.tanks.values()
        ],
        "resources": [resource_facts(resource, time) for resource in plant.resources.values()],
        "orders": [
            {
                "name": order.name,
                "material": order.material,
                "amount": order.amount,
                "uom": uoms.get(order.material),
                "due": time.at(order.due),
                "optional": order.optional,
            }
            for order in plant.orders.values()
        ],
    }


def time_facts(time: Time) -> JSON:
    start = time.instant(0)
    return {
        "horizon": time.at(time.periods),
        "step": time.at(1),
        "unit": time.unit,
        "start": start.isoformat() if start else None,
        "zone": time.zone,
    }


def unit_facts(unit: Unit, time: Time) -> JSON:
    return {
        "name": unit.name,
        "count": unit.count,
        "down": [[time.at(start), time.at(end)] for start, end in stretches(unit.down)],
        "modes": [
            {
                "task": mode.task,
                "duration": time.at(mode.duration),
                "max_batch": mode.max_batch,
                "uses": [list(use) for use in mode.uses],
            }
            for mode in unit.modes.values()
        ],
        "dilutions": [
            {"from": before, "to": after, "residue": run.residue, "limit": run.residue / run.volume}
            for (before, after), (_, run) in unit.changes.items()
            if run and run.residue and run.volume
        ],
    }


def material_facts(plant: Plant, uoms: dict[str, str]) -> list[JSON]:
    return [
        {
            "name": material.name,
            "uom": uoms.get(material.name),
            "capacity": finite(material.capacity),
            "tank_capacity": plant.tank_room[material.name],
            "minimum": material.minimum,
        }
        for material in plant.materials.values()
    ]


def resource_facts(resource: Resource, time: Time) -> JSON:
    """The capacity is listed where it changes."""
    levels = groupby(enumerate(resource.capacity), key=lambda period: period[1])
    steps = [[time.at(next(periods)[0]), finite(level)] for level, periods in levels]
    return {"name": resource.name, "capacity": steps}


def stretches(periods: Iterable[int]) -> list[list[int]]:
    found: list[list[int]] = []
    for period in sorted(periods):
        if found and found[-1][1] == period:
            found[-1][1] += 1
        else:
            found.append([period, period + 1])
    return found


def finite(limit: float) -> float | None:
    return None if math.isinf(limit) else limit
