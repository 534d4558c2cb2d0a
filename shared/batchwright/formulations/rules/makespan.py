"""The makespan: the plant is open up to some point, and batches run only while it is.

This is far tighter than a makespan that merely exceeds each batch's end.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from batchwright.formulations.model import Model
from batchwright.formulations.scope import Lane
from batchwright.solvers.program import Column, Terms, minus

# Copies that share their time: a unit's name and their numbers.
_Pool = tuple[str, tuple[int, ...]]


def charge_makespan(model: Model) -> None:
    program = model.program
    if model.scope.aggregate_from is None:
        _open_while_busy(model, _own_copies, program.binary)
    else:
        # The aggregate relaxation pools the copies of a unit, and may close within an interval.
        _open_while_busy(model, _all_copies, lambda: program.continuous(0, 1))


def _own_copies(lane: Lane) -> _Pool:
    return lane.unit.name, lane.copies


def _all_copies(lane: Lane) -> _Pool:
    return lane.unit.name, tuple(range(1, lane.unit.count + 1))


def _open_while_busy(
    model: Model, pool_of: Callable[[Lane], _Pool], new_share: Callable[[], Column]
) -> None:
    program, scope, batches = model.program, model.scope, model.all_batches
    open_until = max((batch.end for batch in scope.fixed.batches), default=0)
    open_until = max([open_until, *(batch.start + 1 for batch in batches if batch.forced)])
    busy: defaultdict[int, defaultdict[_Pool, Terms]] = defaultdict(lambda: defaultdict(list))
    for batch in batches:
        for interval, periods in scope.clock.overlaps(batch.start, batch.end):
            busy[interval][pool_of(batch.lane)].append((batch.runs, periods))
    program.constant += open_until * model.plant.step
    earlier: Terms = []
    for interval, (start, end) in enumerate(scope.clock.intervals[: max(busy, default=-1) + 1]):
        if end <= open_until:
            continue
        share, rest = new_share(), end - max(start, open_until)
        program.charge([(share, rest)], model.plant.step)
        for (_, copies), load in busy[interval].items():
            known = (end - start - rest) * len(copies)
            program.at_most([*load, (share, -rest * len(copies))], known)
        if earlier:
            program.at_most([(share, 1), *minus(earlier)], 0)
        earlier = [(share, 1)]
