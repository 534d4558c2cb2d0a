"""The few timings that stand for all of a recipe's on a coarse grid.

For each true batch or cleaning there is one whose flows are seen at the same checkpoints, and which
takes no more of a unit or a resource in any interval.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterator
from dataclasses import replace

from batchwright.formulations.scope import Scope
from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Cleaning, Mode, Plant, Unit
from batchwright.plant.timing import Timing, timings


def batch_timings(plant: Plant, scope: Scope, unit: Unit, mode: Mode, first: int) -> list[Timing]:
    """The representatives of a mode's batches from `first` on."""
    grid, prompt = scope.grid, replace(mode, max_wait=0)
    if scope.guided:  # it bounds nothing, so it does without waiting and most lengths
        lengths = tuple(sorted(set(mode.lengths[:: -max(len(mode.lengths) // 2, 1)])))
        return list(distinct_timings(grid, unit, replace(prompt, lengths=lengths), first, mid=True))
    if mode.max_wait and _waiting_shows_in_loads(plant, mode):
        return list(distinct_timings(grid, unit, mode, first))
    works = list(distinct_timings(grid, unit, prompt, first))
    return works + [way for work in works for way in _waits(grid, unit, work, mode.max_wait)]


def distinct_timings(
    grid: TimeGrid, unit: Unit, recipe: Mode | Cleaning, first: int, *, mid: bool = False
) -> Iterator[Timing]:
    """Each timing that starts on or spans a checkpoint, and one of each kind of the others.

    That one is the latest or, with `mid`, one near the middle of its interval.
    """
    horizon = grid.points[-1]
    kinds = 1
    if isinstance(recipe, Mode):
        kinds = len(recipe.lengths or [recipe]) + recipe.max_wait
        if unit.closed:  # a short batch may be cut off by closing time, and then wait
            kinds = len(recipe.lengths or [recipe]) * (1 + recipe.max_wait)
    for opens, closes in grid.intervals:
        if opens >= first:
            yield from timings(unit, recipe, opens, horizon)
        seen: set[Hashable] = set()
        inside = 0
        # A cleaning of no duration can run at the horizon itself.
        latest = closes if closes == horizon and not recipe.duration else closes - 1
        for start in range(latest, max(opens, first - 1), -1):
            for timing in timings(unit, recipe, start, horizon):
                if timing.end > closes:
                    yield timing
                    continue
                arrivals = [grid.snap(point) for _, point in timing.deliveries()]
                if (kind := (*_periods(timing), *arrivals)) not in seen:
                    seen.add(kind)
                    within = all(point == closes for point in arrivals)
                    inside += within
                    earliest = max(opens + 1, first)
                    yield _centred(unit, timing, earliest) if mid and within else timing
            if inside == kinds:
                break


def _periods(timing: Timing) -> tuple[int, int]:
    """How long it works, and how long it waits."""
    return timing.finish - timing.start - sum(map(len, timing.pauses)), timing.end - timing.finish


def _centred(unit: Unit, latest: Timing, earliest: int) -> Timing:
    """The first timing of the same kind from half-way between `earliest` and the latest."""
    for start in range((earliest + latest.start + 1) // 2, latest.start):
        for timing in timings(unit, latest.recipe, start, latest.end):
            if _periods(timing) == _periods(latest):
                return timing
    return latest


def _waiting_shows_in_loads(plant: Plant, mode: Mode) -> bool:
    """Whether a batch that waits can do better by its resources than one that starts later."""
    return any(
        min(plant.resources[use.resource].price) < 0 or use.at + (use.duration or 0) > mode.duration
        for use in mode.uses
    )


def _waits(grid: TimeGrid, unit: Unit, work: Timing, max_wait: int) -> Iterator[Timing]:
    """The shortest waits that carry some output past a checkpoint."""
    if not max_wait:
        return
    points = grid.points
    delays = {flow.delay for flow in work.recipe.outputs if flow.at is None} or {0}
    latest = min(work.finish + max_wait, points[-1] - max(delays))
    ends = {
        point + 1 - delay
        for delay in delays
        for point in points[
            bisect_left(points, work.finish + delay) : bisect_left(points, latest + delay)
        ]
    }
    for end in sorted(ends):
        if not unit.down.isdisjoint(range(work.finish, end)):
            return
        yield work._replace(end=end)
