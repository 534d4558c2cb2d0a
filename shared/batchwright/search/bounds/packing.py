"""Rounding cuts for capacity that whole batches cannot fill.

A shift of 32 periods holds three batches of 9, not 3.56, and a crew of 4 runs one batch that needs
3, not 1.33. Each cut is a Chvatal-Gomory rounding of the capacity by one item's size.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import groupby

from batchwright.formulations.activities import BatchStart
from batchwright.formulations.loads import idle_periods, uses_by_interval
from batchwright.formulations.model import Model
from batchwright.plant.model import Unit
from batchwright.solvers.algebra import total

_NOISE = 1e-4  # of an item: what nearly fits is taken to fit


def pack_shifts(model: Model) -> None:
    """Limit the unbroken batches within an interval by what its stretches of working time hold."""
    grid = model.scope.grid
    inside: defaultdict[tuple[Unit, int], list[tuple[BatchStart, int]]] = defaultdict(list)
    for batch in model.all_batches:
        overlaps, unit = list(grid.overlaps(batch.start, batch.end)), batch.copy.unit
        may_pause = batch.mode.when_closed == "pause" and unit.closed
        if len(overlaps) == 1 and batch.start >= 0 and not may_pause:
            inside[unit, overlaps[0][0]].append((batch, batch.timing.finish - batch.start))
    intervals = grid.intervals
    for (unit, interval), batches in inside.items():
        periods = groupby(range(*intervals[interval]), idle_periods(unit).__contains__)
        shifts = [len(list(stretch)) for is_idle, stretch in periods if not is_idle]
        for length in sorted({work for _, work in batches}):
            if any(shift % length for shift in shifts):
                load = total(work // length * batch.runs for batch, work in batches)
                room = unit.count * sum(shift // length for shift in shifts)
                model.add(load <= room, name=("pack_shifts", unit.name, interval, length))


def pack_resources(model: Model) -> None:
    """Limit the batches in each interval by how many a crew or utility can serve at once."""
    grid = model.scope.grid
    loads: defaultdict[tuple[str, int], list[tuple[BatchStart, float, int]]] = defaultdict(list)
    for batch in model.all_batches:
        for use, interval, periods in uses_by_interval(grid, batch):
            if use.amount:
                loads[use.resource, interval].append((batch, use.amount, periods))
    intervals = grid.intervals
    for (name, interval), uses in loads.items():
        capacity = model.plant.resources[name].capacity[slice(*intervals[interval])]
        if math.isinf(sum(capacity)):
            continue
        for amount in sorted({use[1] for use in uses}):
            if any(level % amount for level in capacity):
                load = total(used // amount * periods * batch.runs for batch, used, periods in uses)
                room = sum(at_once(level, amount) for level in capacity)
                model.add(load <= room, name=("pack_resource", name, interval, amount))


def at_once(capacity: float, amount: float) -> int:
    """How many uses of `amount` fit in `capacity`."""
    return math.floor(capacity / amount + _NOISE)
