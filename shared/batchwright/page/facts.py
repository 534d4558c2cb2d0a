"""What the view must know of the plant, on its grid. Times are in the problem's unit."""

from __future__ import annotations

import math
from itertools import groupby

from batchwright.pictures.layout import stretches
from batchwright.pictures.products import material_colours, outputs_of, product_of_tasks
from batchwright.plant.model import Plant, Resource, Unit
from batchwright.problem.model import JSON, Problem, Time


def view_facts(problem: Problem, plant: Plant) -> JSON:
    time, uoms = problem.time, problem.uoms
    products = product_of_tasks(problem, plant.products)
    return {
        "name": problem.name,
        "description": problem.description,
        "objective": plant.objective,
        "maximises": plant.maximises,
        "time": time_facts(time),
        "frozen_until": time.at(plant.frozen_until),
        "now": time.at(plant.past.now) if plant.past else None,
        "move_cost": plant.past.move_cost if plant.past else 0,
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
        "pins": [[pin.unit, pin.copy, float(pin.start)] for pin in problem.pinned],
        "materials": material_facts(problem, plant),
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
        "down": stretches(unit.down, time),
        "closed": stretches(unit.closed, time),
        "modes": [{"task": mode.task, "max_batch": mode.max_batch} for mode in unit.modes.values()],
        "dilutions": [
            {"from": before, "to": after, "residue": run.residue, "limit": run.residue / run.volume}
            for (before, after), (_, run) in unit.changes.items()
            if run and run.residue and run.volume
        ],
    }


def material_facts(problem: Problem, plant: Plant) -> list[JSON]:
    time, uoms = problem.time, problem.uoms
    colours = material_colours(problem, plant.products)
    return [
        {
            "name": material.name,
            "uom": uoms.get(material.name),
            "colour": colours.get(material.name),
            "capacity": finite(material.capacity),
            "tank_capacity": plant.tank_room[material.name],
            "minimum": material.minimum,
            "safety_stock": material.safety_stock,
            "shelf_life": None if material.shelf_life is None else time.at(material.shelf_life),
        }
        for material in plant.materials.values()
    ]


def resource_facts(resource: Resource, time: Time) -> JSON:
    """What the page needs to know of a resource. Its capacity is listed where it changes."""
    levels = groupby(enumerate(resource.capacity), key=lambda period: period[1])
    steps = [[time.at(next(periods)[0]), finite(level)] for level, periods in levels]
    idle = [period for period, level in enumerate(resource.capacity) if not level]
    closed = stretches(idle, time) if resource.calendar else []
    return {"name": resource.name, "capacity": steps, "closed": closed}


def finite(limit: float) -> float | None:
    return None if math.isinf(limit) else limit
