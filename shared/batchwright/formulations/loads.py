"""What batches and cleanings take of units, crews and utilities, in each interval of the grid."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from batchwright.formulations.activities import Activity
from batchwright.formulations.model import Model
from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Unit, Use
from batchwright.solvers.algebra import Sum


def uses_by_interval(grid: TimeGrid, activity: Activity) -> Iterator[tuple[Use, int, int]]:
    """Each use of a resource, with an interval's index and the periods that it takes of it."""
    if activity.timing.recipe.uses:
        for use, span in activity.timing.loads():
            for interval, periods in grid.overlaps(span.start, span.stop):
                yield use, interval, periods


def resource_loads(model: Model) -> dict[tuple[str, int], Sum]:
    """The use of each resource, summed over the periods of each interval."""
    loads: defaultdict[tuple[str, int], Sum] = defaultdict(Sum)
    overlaps = model.scope.grid.overlaps
    for activity in model.activities:
        if activity.timing.recipe.uses:
            for use, span in activity.timing.loads():
                load = activity.quantity(use.amount, use.per_size)
                for interval, periods in overlaps(span.start, span.stop):
                    loads[use.resource, interval] += load if periods == 1 else periods * load
    return loads


def busy_by_interval(grid: TimeGrid, activity: Activity) -> Iterator[tuple[int, int]]:
    """The periods that it takes of each interval, out of those that `work_time` counts."""
    timing = activity.timing
    # Pauses and waiting may lie in closed time, which is no part of the unit's capacity.
    first, last = timing.start, timing.finish if activity.copy.unit.closed else timing.end
    for pause in timing.pauses:
        yield from grid.overlaps(first, pause.start)
        first = pause.stop
    yield from grid.overlaps(first, last)


def unit_loads(model: Model, first: int) -> dict[tuple[Unit, int], Sum]:
    """The busy periods of each unit in each interval, of the work that ends after `first`."""
    busy: defaultdict[tuple[Unit, int], Sum] = defaultdict(Sum)
    for activity in model.activities:
        if activity.end > first:
            for interval, periods in busy_by_interval(model.scope.grid, activity):
                busy[activity.copy.unit, interval] += periods * activity.runs
    return busy


def work_time(unit: Unit, start: int, end: int) -> int:
    """The periods from `start` to `end` in which a unit can work."""
    return end - start - len(idle_periods(unit).intersection(range(start, end)))


@lru_cache(maxsize=256)
def idle_periods(unit: Unit) -> frozenset[int]:
    """The periods in which a unit cannot work: down, or closed and past any batch that runs on."""
    reach = max((m.longest - 1 for m in unit.modes.values() if m.when_closed == "run"), default=0)
    idle, closed_for = set(unit.down), 0
    for period in sorted(unit.closed):
        closed_for = closed_for + 1 if period - 1 in unit.closed else 1
        if closed_for > reach:
            idle.add(period)
    return frozenset(idle)
