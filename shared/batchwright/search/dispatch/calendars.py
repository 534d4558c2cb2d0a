"""Each unit's downtime and closed time, as tables for the inner loop."""

from __future__ import annotations

from collections.abc import Set
from itertools import accumulate

from batchwright.plant.model import Unit
from batchwright.problem.model import WhenClosed
from batchwright.search.dispatch.core.calendars import Availability
from batchwright.search.dispatch.records import filled

_NEVER = 1 << 40


class Calendars:
    """The availabilities of a plant's units. Units with the same hours share them."""

    def __init__(self, horizon: int, overtime: int) -> None:
        self._horizon, self._overtime = horizon, overtime
        self._made: dict[tuple[Set[int], Set[int], WhenClosed], Availability] = {}

    def of(self, unit: Unit, when_closed: WhenClosed = "never") -> Availability:
        key = (unit.down, unit.closed, when_closed if unit.closed else "never")
        if key not in self._made:
            self._made[key] = self._availability(*key)
        return self._made[key]

    def longest_work(self, calendar: Availability) -> int:
        """The most periods that one batch can work for within the horizon."""
        starts = {calendar.opens[time] for time in range(self._horizon)}
        return max(min(calendar.stops[start], self._horizon) - start for start in starts)

    def _availability(
        self, down: Set[int], closed: Set[int], when_closed: WhenClosed
    ) -> Availability:
        opens, unattended = self._next(down | closed)
        downs = self._next(down)[1] if closed else unattended
        calendar = filled(
            Availability(),
            opens=opens,
            stops=unattended if when_closed == "never" else downs,
            downs=downs,
            pausing=when_closed == "pause",
        )
        if calendar.pausing:
            first = min(0, *closed)
            periods = range(first, self._horizon + 1)  # and one that is open whatever the calendar
            is_open = [time not in closed or time == self._horizon for time in periods]
            calendar.reopens, calendar.shuts = self._next(closed)
            calendar.origin = -first
            calendar.counts = list(accumulate(is_open, initial=0))
            calendar.points = [first, *(time + 1 for time in periods if is_open[time - first])]
        return calendar

    def _next(self, periods: Set[int]) -> tuple[list[int], list[int]]:
        """For each point, the first period from it that is not in a set, and the first that is."""
        outside, inside = list(range(self._overtime + 1)), [_NEVER] * (self._overtime + 1)
        for time in range(self._horizon - 1, -1, -1):
            outside[time] = outside[time + 1] if time in periods else time
            inside[time] = time if time in periods else inside[time + 1]
        return outside, inside
