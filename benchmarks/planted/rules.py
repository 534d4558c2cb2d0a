"""Rolls the rules that change how work is timed: pauses, sizes, delays and periodic cleaning."""

import math
from random import Random

from benchmarks.planted.calendars import CREW, shift_length
from benchmarks.planted.model import Cleaning, Periodic, Plant, Task, Use
from benchmarks.planted.shape import DIRECT, STORED, rounded


def add_rules(plant: Plant, random: Random) -> None:
    for feature, add in (
        ("pauses", _add_pauses),
        ("timed uses", _add_timed_uses),
        ("durations by size", _add_durations_by_size),
        ("batch multiples", _add_multiples),
        ("delays", _add_delays),
        ("periodic cleaning", _add_periodic_cleaning),
    ):
        if plant.shape.has(feature):
            add(plant, random)


def _some_stages(plant: Plant, random: Random) -> list[list[Task]]:
    """The tasks of one stage or more."""
    chosen = random.sample(plant.stages, random.randint(1, math.ceil(len(plant.stages) / 2)))
    return [[task for task in plant.tasks if task.modes[0].unit in units] for units in chosen]


def _link_after(plant: Plant, task: Task) -> str:
    return plant.storage.get(task.outputs[0].material, "unlimited")


def _add_pauses(plant: Plant, random: Random) -> None:
    """Most units may pause or run on, and some of their tasks are longer than a shift."""
    shift = shift_length(plant.shape)
    ways = {unit: random.choice(("pause", "pause", "run", "never")) for unit in plant.units}
    for task in plant.tasks:
        is_long = random.random() < 0.12 and _link_after(plant, task) not in DIRECT
        for mode in task.modes:
            if mode.unit.shut and ways[mode.unit] != "never":
                mode.when_closed = ways[mode.unit]
                mode.duration += shift * is_long


def _add_timed_uses(plant: Plant, random: Random) -> None:
    """The crew loads each batch, and may come back once. So there is less of it."""
    returns, largest = random.random() < 0.4, 1.0
    for task in plant.tasks:
        shortest = min(mode.duration for mode in task.modes)
        for use in [use for use in task.uses if use.resource == CREW]:
            task.uses.remove(use)
            task.uses.append(use._replace(duration=max(1, shortest // 4)))
            if returns and shortest >= 4:
                task.uses.append(Use(CREW, 1, at=shortest // 2, duration=1))
            largest = max(largest, use.amount)
    capacity = plant.resources[CREW].capacity
    capacity[:] = [max(largest, math.ceil(heads / 2)) for heads in capacity]


def _add_durations_by_size(plant: Plant, random: Random) -> None:
    """A full batch takes as long as before."""
    for tasks in _some_stages(plant, random):
        share = random.choice((0, 0.25, 0.5))
        for task in tasks:
            timed = [part.at or 0 for part in (*task.inputs, *task.outputs, *task.uses)]
            for mode in task.modes:
                fixed = max(math.floor(share * mode.duration), *timed)
                if mode.duration - fixed > 1 and not mode.per_size:
                    rate = (mode.duration - fixed) / mode.max_batch
                    mode.fixed_time, mode.per_size = fixed, rounded(0.99 * rate)


def _add_multiples(plant: Plant, random: Random) -> None:
    parts = random.choice((2, 4, 5, 10))
    for task in plant.makers.values():
        if _link_after(plant, task) in STORED and random.random() < 0.7:
            for mode in task.modes:
                mode.multiple = rounded(mode.max_batch / parts, 8)


def _add_delays(plant: Plant, random: Random) -> None:
    day = plant.shape.grid.per_day
    for tasks in _some_stages(plant, random):
        delay = random.choice((1, day // 4, day // 2, day))
        for task in tasks:
            if _link_after(plant, task) not in DIRECT:
                task.outputs[0] = task.outputs[0]._replace(delay=delay)


def _add_periodic_cleaning(plant: Plant, random: Random) -> None:
    for units in random.sample(plant.stages, random.randint(1, min(2, len(plant.stages)))):
        name = f"{units[0].name.rstrip('0123456789')} CIP"
        uses = (Use(CREW, 1),) if CREW in plant.resources and random.random() < 0.5 else ()
        cleaning = Cleaning(name, random.choice((1, 2, 3)), random.choice((0, 60, 200)), (), uses)
        longest_run = max([0, *(r.quality.batches for r in units[0].rules.values() if r.quality)])
        batches = max(random.choice((2, 3, 5, 8)), longest_run)
        for unit in units:
            since = [random.randrange(batches) for _ in range(unit.count)]
            unit.periodic = Periodic(batches, cleaning, since)
