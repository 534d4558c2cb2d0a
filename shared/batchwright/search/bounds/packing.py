"""Rounding cuts for capacity that whole batches cannot fill.

A shift of 32 periods holds three batches of 9, not 3.56, and a crew of 4 runs one batch that needs
3, not 1.33. Each cut is a Chvatal-Gomory rounding of the capacity by one item's size.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import groupby

from batchwright.formulations.model import BatchStart, Model
from batchwright.plant.model import Unit
from batchwright.solvers.program import Terms

_NOISE = 1e-4  # of an item: what nearly fits is taken to fit


def pack_shifts(model: Model) -> None:
    """Limit the batches that lie within an interval by what its stretches of up time hold."""
    clock = model.scope.clock
    inside: defaultdict[tuple[Unit, int], list[BatchStart]] = defaultdict(list)
    for batch in model.all_batches:
        overlaps = list(clock.overlaps(batch.start, batch.end))
        if len(overlaps) == 1 and batch.start >= 0:
            inside[batch.lane.unit, overlaps[0][0]].append(batch)
    intervals = clock.intervals
    for (unit, interval), batches in inside.items():
        periods = groupby(range(*intervals[interval]), unit.down.__contains__)
        shifts = [len(list(stretch)) for is_down, stretch in periods if not is_down]
        for length in sorted({batch.mode.duration for batch in batches}):
            if any(shift % length for shift in shifts):
                load = [(batch.runs, float(batch.mode.duration // length)) for batch in batches]
                model.program.at_most(load, unit.count * sum(s // length for s in shifts))


def pack_resources(model: Model) -> None:
    """Limit the batches in each interval by how many a crew or utility can serve at once."""
    clock = model.scope.clock
    loads: defaultdict[tuple[str, int], list[tuple[BatchStart, float, int]]] = defaultdict(list)
    for batch in model.all_batches:
        for use in batch.mode.uses:
            for interval, periods in clock.overlaps(batch.start, batch.end) if use.amount else ():
                loads[use.resource, interval].append((batch, use.amount, periods))
    intervals = clock.intervals
    for (name, interval), uses in loads.items():
        capacity = model.plant.resources[name].capacity[slice(*intervals[interval])]
        for amount in sorted({use[1] for use in uses}) if math.isfinite(sum(capacity)) else ():
            if any(level % amount for level in capacity):
                load: Terms = [(b.runs, used // amount * periods) for b, used, periods in uses]
                model.program.at_most(load, sum(at_once(level, amount) for level in capacity))


def at_once(capacity: float, amount: float) -> int:
    """How many uses of `amount` fit in `capacity`."""
    return math.floor(capacity / amount + _NOISE)
