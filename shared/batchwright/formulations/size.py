"""How large a model would be, counted from the build of a short horizon."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import fmean

from batchwright.formulations.catalogue import FRAMEWORKS, build
from batchwright.plant.model import Past, Plant
from batchwright.schedule import Schedule
from batchwright.solvers.algebra import Constraint
from batchwright.solvers.program import Name, Program

# Measured on the scale instances: our rows, python-mip's and the solver's working copies.
_BYTES_PER_TERM = 450
_IDLE_PROCESS = 70.0  # MB

_LEAST_PERIODS = 10  # of a short build
_BATCHES_IN_A_ROW = 4  # that it has room for, so that most starts have every way in
_STRETCH = 3  # times as long for rows over pairs of times, most of which lie far apart
_LONGEST_WAIT = 8  # in it, since each length of waiting is one more slot like the others
_LEAST_SLOT_TERMS = 2  # in any framework
_CHEAP = 5_000  # terms, which are always counted to the end


def terms(plant: Plant, framework: str, *, lazy: bool, most: float) -> float:
    """Roughly how many non-zeros. It may be infinity where that is sure to be over `most`."""
    if _slots(plant) * _LEAST_SLOT_TERMS > most * _pooling(plant, framework):
        return math.inf
    quadratic = not lazy and FRAMEWORKS[framework].changeover_growth == 2
    short = _shortened(plant, _STRETCH if quadratic else 1)
    if short is plant:
        return _count(plant, framework, lazy, most)
    growth = max(plant.periods / short.periods, _slots(plant) / max(_slots(short), 1))
    shipments = sum(2 * (order.latest - order.earliest + 1) for order in plant.orders.values())
    if not quadratic:
        return _count(short, framework, lazy, most / growth) * growth + shipments
    margin = _usual_duration(plant)  # in which no batch can end

    squared = ((plant.periods - margin) / (short.periods - margin)) ** 2
    linear = _count(short, framework, True, most / growth)
    if math.isinf(linear):
        return linear
    changeovers = _count(short, framework, False, linear + most / squared) - linear
    return linear * growth + changeovers * squared + shipments


def megabytes(plant: Plant, framework: str, *, lazy: bool, most: float) -> float:
    """The memory that it takes to solve. It may be infinity where that is over `most`."""
    return megabytes_for(terms(plant, framework, lazy=lazy, most=terms_within(most)))


def megabytes_for(count: float) -> float:
    return _IDLE_PROCESS + count * _BYTES_PER_TERM / 1e6


def terms_within(memory: float) -> float:
    """The most non-zeros that fit in so many megabytes."""
    return max(memory - _IDLE_PROCESS, 0) * 1e6 / _BYTES_PER_TERM


class _TooLargeError(Exception):
    """A count has passed its limit."""


class _TermCounter(Program):
    """A program that only counts the terms of its rows."""

    def __init__(self, most: float) -> None:
        super().__init__()
        self.count, self._most = 0, most

    def add(self, constraint: Constraint, name: Name = ()) -> None:
        self.count += len(constraint.terms)
        if self.count > self._most:
            raise _TooLargeError


def _count(plant: Plant, framework: str, lazy: bool, most: float) -> float:
    counter = _TermCounter(max(most, _CHEAP))
    try:
        build(plant, framework, lazy=lazy, program=counter)
    except _TooLargeError:
        return math.inf
    return counter.count


def _slots(plant: Plant) -> float:
    """About how many batches may start, with each length of working and waiting."""
    count = 0.0
    for unit in plant.units.values():
        for mode in unit.modes.values():
            starts = max(plant.periods - mode.duration + 1, 0)
            more_ends = min(mode.longest - mode.duration + mode.max_wait, starts - 1)
            count += unit.count * (more_ends + 1) * (starts - more_ends / 2)
    return count


def _pooling(plant: Plant, framework: str) -> float:
    """By how much `_slots` may overstate a model, for pooled copies and for time that is shut."""
    units = plant.units.values()
    shut = max((len(unit.down | unit.closed) for unit in units), default=0) + plant.frozen_until
    copies = max((unit.count for unit in units), default=1) if framework == "rtn" else 1
    return copies * plant.periods / max(plant.periods - shut, plant.periods / 10)


def _usual_duration(plant: Plant) -> float:
    return fmean([mode.longest for mode in plant.modes] or [1])


def _shortened(plant: Plant, stretch: int) -> Plant:
    """The plant over a few batches' time, with nothing dated. A short plant stays as it is."""
    changes = (change for unit in plant.units.values() for change in unit.changes.values())
    in_a_run = max((change.quality.batches for change in changes if change.quality), default=0)
    batches = max(_BATCHES_IN_A_ROW, 2 * in_a_run + 1)
    periods = stretch * max(_LEAST_PERIODS, math.ceil(batches * _usual_duration(plant)))
    if periods >= plant.periods:
        return plant
    units = {
        name: replace(
            unit,
            down=frozenset(),
            closed=frozenset(),
            outsets=tuple(outset._replace(free_from=0) for outset in unit.outsets),
            modes={
                task: replace(mode, max_wait=min(mode.max_wait, _LONGEST_WAIT))
                for task, mode in unit.modes.items()
            },
        )
        for name, unit in plant.units.items()
    }
    return replace(
        plant,
        periods=periods,
        units=units,
        materials={
            name: replace(material, receipts={}, purchases_from=min(material.purchases_from, 1))
            for name, material in plant.materials.items()
        },
        resources={
            name: replace(r, capacity=(min(r.capacity),) * periods, price=r.price[:periods])
            for name, r in plant.resources.items()
        },
        orders={},
        pins=(),
        frozen_until=0,
        past=plant.past and Past(0, Schedule(), 0.0),
    )
