"""A three-way merge of two improvements that parallel searches made to the same schedule."""

from __future__ import annotations

from collections import Counter
from typing import TypeVar

from batchwright.schedule import Schedule
from batchwright.search.context import SearchContext, Solution

_Entry = TypeVar("_Entry")


def merged(context: SearchContext, base: Schedule, ours: Solution, theirs: Solution) -> Solution:
    """The best of the two solutions and of their changes to `base` applied together."""
    mine, other = ours.schedule, theirs.schedule
    both = Schedule(
        _both(base.batches, mine.batches, other.batches),
        _both(base.cleanings, mine.cleanings, other.cleanings),
        _both(base.shipments, mine.shipments, other.shipments),
        _both(base.purchases, mine.purchases, other.purchases),
        _both(base.transfers, mine.transfers, other.transfers),
        _both(base.disposals, mine.disposals, other.disposals),
    )
    solutions = [solution for solution in (ours, theirs, context.evaluate(both)) if solution]
    return min(solutions, key=lambda solution: solution.cost)


def _both(
    base: tuple[_Entry, ...], ours: tuple[_Entry, ...], theirs: tuple[_Entry, ...]
) -> tuple[_Entry, ...]:
    was, mine, other = Counter(base), Counter(ours), Counter(theirs)
    return tuple(((was & mine & other) + ((mine - was) | (other - was))).elements())
