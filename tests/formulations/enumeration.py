"""The optimum of a plant with nothing continuous to decide, by trying every schedule."""

from itertools import product

from batchwright.checker import replay
from batchwright.schedule import Batch, CleaningRun, Schedule, Shipment
from tests.random_plants import random_plant


def countable_plant(seed):
    """A random plant with fixed sizes, no tanks or purchases, and orders that ship when due."""
    document = random_plant(seed)
    copies = sum(unit.get("count", 1) for unit in document["units"])
    if copies > 2:
        for unit in document["units"]:
            unit["count"] = 1
    horizon = 4 if copies == 1 else 3
    document["time"]["horizon"] = horizon
    document["tanks"] = document["pinned"] = []
    for material in document["materials"]:
        if material.pop("purchase_price", None) is not None:
            material["initial"] = 60
    for task in document["tasks"]:
        for mode in task["runs_on"]:
            mode["min_batch"] = mode["max_batch"]
    document["orders"] = [
        {"name": order["name"], "material": order["material"], "amount": 5, "due": horizon}
        for order in document["orders"]
    ]
    return document


def best_of_all_schedules(plant):
    shipments = tuple(Shipment(o.name, o.due, o.amount) for o in plant.orders.values())
    lanes = [
        list(timelines(plant, unit, copy, unit.last_task, 0))
        for unit in plant.units.values()
        for copy in range(1, unit.count + 1)
    ]
    objectives = []
    for together in product(*lanes):
        batches, cleanings = (sum(parts, ()) for parts in zip(*together, strict=True))
        verdict = replay(plant, Schedule(batches, cleanings, shipments))
        if not verdict.violations:
            objectives.append(verdict.objective)
    return (max if plant.maximises else min)(objectives, default=None)


def timelines(plant, unit, copy, last_task, free):
    """All that one copy could do from `free` on. The checker says which of it is allowed."""
    yield (), ()
    for mode, start in product(unit.modes.values(), range(free, plant.periods)):
        change = unit.changes.get((last_task, mode.task))
        ways = [()] if change is None or change.quality else []
        ways += [
            (CleaningRun(unit.name, copy, last_task, mode.task, way.name, at, at + way.duration),)
            for way in (change.cleanings if change else ())
            for at in range(free, start - way.duration + 1)
        ]
        done = start + mode.duration
        for end in range(done, min(done + mode.max_wait, plant.periods) + 1):
            batch = Batch(unit.name, copy, mode.task, start, end, mode.max_batch)
            for batches, cleanings in timelines(plant, unit, copy, mode.task, end):
                yield from (((batch, *batches), way + cleanings) for way in ways)
