"""The size of a sub-MIP, known before it is built.

Building and loading a model cannot be interrupted, and on a fine grid one window can be gigabytes.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from batchwright.plant.model import Mode, Plant, Unit
from batchwright.schedule import Schedule
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.params import LNS


def estimated_terms(plant: Plant, schedule: Schedule, neighbourhood: Neighbourhood) -> int:
    """Roughly how many non-zeros the neighbourhood adds to those of shipments and purchases."""
    first, last = neighbourhood.first, neighbourhood.last
    # A tank's choice of material is slow to solve for its size, so it counts double.
    terms = (
        2
        * (last - first)
        * sum(
            len(tank.materials) * (10 + 2 * len((*(tank.fed_by or ()), *(tank.feeds or ()))))
            for tank in plant.tanks.values()
        )
    )
    kept = Counter((b.unit, b.task) for b in schedule.batches if b.end > first and b.start < last)
    for (name, task), count in kept.items():
        terms += count * _batch_terms(plant.units[name].modes[task], 0)
    for (name, _), by_task in neighbourhood.starts.items():
        unit = plant.units[name]
        for task, starts in by_task.items():
            mode = unit.modes[task]
            wait = min(mode.max_wait, neighbourhood.longest_wait(plant)) if mode.max_wait else 0
            arcs = 4 * len(by_task) if unit.changes else 4  # from each task that may come before
            ends = (min(len(mode.lengths), LNS.lengths_per_start) or 1) + wait
            terms += len(starts) * (ends * _batch_terms(mode, wait // 2) + arcs)
            if unit.clean_every:  # its rows hold each slot once for every period that it takes
                terms += len(starts) * ends * (mode.longest + wait // 2)
        terms += _cleaning_terms(unit, by_task)
    return terms


def narrowed(
    plant: Plant, schedule: Schedule, neighbourhood: Neighbourhood, max_terms: float
) -> Neighbourhood:
    """The neighbourhood, cut down to the middle of its span until its model is small enough.

    Each length of waiting is a column, so one that is far too large first loses its new waits.
    """
    if estimated_terms(plant, schedule, neighbourhood) > LNS.max_narrowing * max_terms:
        neighbourhood = replace(neighbourhood, waits=0)
    while (length := neighbourhood.last - neighbourhood.first) > 1:
        terms = estimated_terms(plant, schedule, neighbourhood)
        if terms <= max_terms:
            break
        shorter = max(int(length * min(max_terms / terms, 0.9)), 1)
        first = neighbourhood.first + (length - shorter) // 2
        neighbourhood = neighbourhood.within(first, first + shorter)
    return neighbourhood


def _batch_terms(mode: Mode, wait: int) -> int:
    return 8 + len(mode.inputs) + len(mode.outputs) + (mode.longest + wait) * len(mode.uses)


def _cleaning_terms(unit: Unit, by_task: dict[str, set[int]]) -> int:
    """A cleaning that needs a crew or a material has a column at each point, for each change."""
    timed = [w for w in unit.cleanings if w.uses or w.inputs or w.outputs or unit.clean_every]
    if not timed:
        return 0
    each = max(6 + way.duration * (len(way.uses) + bool(unit.clean_every)) for way in timed)
    points = sum(max(starts) - min(starts) + 1 for starts in by_task.values() if starts)
    return each * points * (len(by_task) - 1)
