"""When a batch or a cleaning can run, and when it draws, delivers and uses resources.

Closed time, pauses, durations by size, waiting and delays are all resolved here, so that models
and searches need know none of them. The checker works the same things out for itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from batchwright.plant.model import Cleaning, Flow, Mode, Unit, Use
from batchwright.problem import limits


class Timing(NamedTuple):
    """A batch or a cleaning laid out in time. It holds its unit from `start` to `end`."""

    recipe: Mode | Cleaning
    start: int
    finish: int  # its work ends here, and it waits in the unit until `end`
    end: int
    max_batch: float  # the largest batch that this much work makes; 0 for a cleaning
    pauses: tuple[range, ...] = ()  # periods between `start` and `finish`

    def after(self, worked: int) -> int:
        """The first point at which so many periods have passed, pauses not counted."""
        point = self.start + worked
        for pause in self.pauses:
            if point > pause.start:
                point += len(pause)
        return point

    def draws(self) -> list[tuple[Flow, int]]:
        """Each input, with the point at which it leaves stock."""
        return [(flow, self.after(flow.at or 0)) for flow in self.recipe.inputs]

    def deliveries(self) -> list[tuple[Flow, int]]:
        """Each output, with the point at which it reaches stock."""
        return [
            (flow, (self.end if flow.at is None else self.after(flow.at)) + flow.delay)
            for flow in self.recipe.outputs
        ]

    def loads(self) -> list[tuple[Use, range]]:
        """Each use, once for every unbroken run of periods in which it takes its resource."""
        loads = []
        for use in self.recipe.uses:
            first, last = self.after(use.at), self.end
            if use.duration is not None:
                last = min(self.after(use.at + use.duration), last)
            for pause in self.pauses:
                if first <= pause.start < last:
                    loads.append((use, range(first, pause.start)))
                    first = pause.stop
            loads.append((use, range(first, last)))
        return [(use, periods) for use, periods in loads if periods]


def timings(unit: Unit, recipe: Mode | Cleaning, start: int, horizon: int) -> Iterator[Timing]:
    """Every way to run from `start`, one for each possible end, the earliest end first.

    Each respects the unit's calendar and downtime, and has delivered everything by `horizon`.
    There is none if it cannot start there, and a cleaning has one at most.
    """
    wait = recipe.max_wait if isinstance(recipe, Mode) else 0
    works = list(_works(unit, recipe, start, horizon))
    free_until = max(start, 0)
    for index, work in enumerate(works):
        last = min(work.finish + wait, horizon)
        if index + 1 < len(works):  # where it could still be working, it is not said to wait
            last = min(last, works[index + 1].finish - 1)
        for end in range(work.finish, last + 1):
            if unit.down and not unit.down.isdisjoint(range(free_until, end)):
                return
            free_until = max(free_until, end)
            timing = work if end == work.end else work._replace(end=end)
            if any(flow.delay for flow in recipe.outputs) and any(
                point > horizon for _, point in timing.deliveries()
            ):
                return
            yield timing


def timing_of(unit: Unit, recipe: Mode | Cleaning, start: int, end: int) -> Timing:
    """The timing of a batch or cleaning that a schedule has. Whether it is allowed is not asked."""
    works = list(_works(unit, recipe, start, end))
    if works:
        return works[-1]._replace(end=end)
    return Timing(recipe, start, end, end, recipe.max_batch if isinstance(recipe, Mode) else 0.0)


def earliest_end(unit: Unit, mode: Mode, start: int, size: float) -> int:
    """Where a batch of this size ends if it does not wait. Whether it is allowed is not asked."""
    end, left = start, mode.periods_for(size)
    if mode.when_closed != "pause" or not unit.closed:
        return start + left
    while left and -limits.PERIODS <= end <= limits.PERIODS:
        left -= end not in unit.closed
        end += 1
    return end + left


def _works(unit: Unit, recipe: Mode | Cleaning, start: int, until: int) -> Iterator[Timing]:
    """Each length of work that the calendar allows between two points, with no waiting."""
    if isinstance(recipe, Mode):
        lengths, rule = recipe.lengths or ((recipe.duration, recipe.max_batch),), recipe.when_closed
    else:
        lengths, rule = ((recipe.duration, 0.0),), "never"
    closed = unit.closed
    if recipe.duration and start >= 0 and start in closed:
        return
    point, worked = start, 0
    pauses: list[range] = []
    for periods, largest in lengths:
        if not closed or rule == "run":
            point, worked = start + periods, periods
        while worked < periods and point < until:
            if point not in closed or (point < 0 and rule == "never"):
                worked += 1
            elif rule == "never":
                return
            elif pauses and pauses[-1].stop == point:
                pauses[-1] = range(pauses[-1].start, point + 1)
            else:
                pauses.append(range(point, point + 1))
            point += 1
        if worked < periods or point > until:
            return
        yield Timing(recipe, start, point, point, largest, tuple(pauses))
