"""Rolls a plant's shifts, stops, crew and tariff."""

import math
from random import Random

from benchmarks.planted.model import PERIODS, Plant, Resource, Task, Use
from benchmarks.planted.shape import Shape, rounded

CREW = "Operators"


def shift_length(shape: Shape) -> int:
    """The periods for which a unit is sure to stay open."""
    return shape.grid.per_day * 2 // 3 if shape.has("shifts") else PERIODS


def _by_day(shape: Shape, period: int) -> bool:
    """Whether a period lies in the two day shifts, from 06:00 to 22:00."""
    day = shape.grid.per_day
    return 0 <= period % day - day // 4 < day * 2 // 3


def add_downtime(plant: Plant, random: Random) -> None:
    shape, day = plant.shape, plant.shape.grid.per_day
    if shape.has("shifts"):
        plant.working_days = days = random.choice((5, 5, 6, 7))
        closed = {t for t in range(PERIODS) if not _by_day(shape, t) or t // day % 7 >= days}
        for unit in random.choice((plant.units, plant.units, plant.stages[-1])):
            (unit.shut if shape.has("calendars") else unit.down).update(closed)
    if shape.has("maintenance"):
        for _ in range(random.randint(1, 3)):
            start = random.randrange(shape.batches // 2)
            random.choice(plant.units).down.update(range(start, start + random.randint(2, day)))


def add_resources(plant: Plant, stages: list[list[Task]], random: Random) -> None:
    shape = plant.shape
    if shape.has("crew"):
        demand, largest = 0, 0
        for stage in random.sample(range(shape.stages), random.randint(1, shape.stages)):
            heads = random.choice((1, 1, 2))
            demand += heads * sum(unit.count for unit in plant.stages[stage])
            largest = max(largest, heads)
            for task in stages[stage]:
                task.uses.append(Use(CREW, heads))
        by_day = max(largest, math.ceil(demand * random.uniform(0.5, 0.85)))
        by_night = random.choice((by_day, max(largest, by_day // 2)))
        capacity = [by_day if _by_day(shape, t) else by_night for t in range(PERIODS)]
        plant.resources[CREW] = Resource(capacity, [random.choice((0, 0, 5))] * PERIODS)
    if shape.has("tariff"):
        stage, per_size = random.randrange(shape.stages), rounded(1 / shape.scale)
        for task in stages[stage]:
            task.uses.append(Use("Steam", per_size=per_size))
        loads = [unit.size * per_size for unit in plant.stages[stage] for _ in range(unit.count)]
        limit = random.choice((math.inf, math.ceil(max(*loads, 0.75 * sum(loads)))))
        price = [6 if _by_day(shape, t) else 2 for t in range(PERIODS)]
        plant.resources["Steam"] = Resource([limit] * PERIODS, price)


def day_shift(shape: Shape) -> dict[str, str]:
    """The two day shifts as an entry of a calendar's `open`."""
    day = shape.grid.per_day
    hours = (day // 4 * 24 // day, (day // 4 + day * 2 // 3) * 24 // day)
    return {key: f"{hour:02}:00" for key, hour in zip(("from", "to"), hours, strict=True)}
