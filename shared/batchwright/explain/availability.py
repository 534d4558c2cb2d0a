"""When a task can run on a unit, how many batches at once and how large, with all else idle."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.explain.barriers import Barrier, Barriers, ResourceNeed, needs, with_tolerance
from batchwright.explain.feed_graph import FeedGraph
from batchwright.plant.model import Flow, Mode
from batchwright.problem.wording import counted, number

Points = NDArray[np.intp]
Mask = NDArray[np.bool_]


class ModeAvailability(NamedTuple):
    """The most that a mode's unit and resources allow it."""

    can_start: Mask  # by point, for its shortest batch
    copies: int
    largest: float
    held_by: Barrier | None = None  # what makes it less than the unit itself allows


class Availabilities:
    """The availability of each mode. It is `plant.timing` for all starts at once, as arrays."""

    def __init__(self, graph: FeedGraph) -> None:
        self._plant, self.barriers = graph.plant, Barriers(graph)
        self._points = np.arange(self._plant.periods + 1)
        self._known: dict[Mode, ModeAvailability] = {}
        self._starts: dict[object, Mask] = {}
        self._masks: dict[frozenset[int], Mask] = {}
        self._lowest = {n: min(r.capacity, default=0) for n, r in self._plant.resources.items()}

    def of_the_unit(self, mode: Mode) -> ModeAvailability:
        """What the unit allows, if no resource were limited."""
        count = self._plant.units[mode.unit].count
        return ModeAvailability(self._can_start(mode, ()), count, mode.max_batch)

    def of(self, mode: Mode) -> ModeAvailability:
        if mode not in self._known:
            if barrier := self.barriers.to_mode(mode):
                self._known[mode] = ModeAvailability(self._points < 0, 0, 0, barrier)
            else:
                self._known[mode] = self._with_resources(mode)
        return self._known[mode]

    def after(self, mode: Mode, worked: int) -> Points:
        """For each start, the first point at which a batch has worked so many periods."""
        if not worked or not self._pauses(mode):
            return self._points + worked
        # Past the horizon, all time counts as open.
        is_open = np.pad(self._working(mode), (0, worked), constant_values=True)
        passed = np.concatenate(([0], np.cumsum(is_open)))
        return np.searchsorted(passed, passed[self._points] + worked)

    def arrival(self, mode: Mode, output: Flow) -> Points:
        """For each start, the first point at which an output can reach stock."""
        return self.after(mode, mode.duration if output.at is None else output.at) + output.delay

    def workable(self, mode: Mode) -> Mask:
        """The periods in which a batch can make progress."""
        unit = self._plant.units[mode.unit]
        up = ~self._mask(unit.down)
        return up if mode.when_closed == "run" else up & ~self._mask(unit.closed)

    def _with_resources(self, mode: Mode) -> ModeAvailability:
        _, copies, largest, _ = self.of_the_unit(mode)
        held_by, at_times = None, []
        for need in needs(mode):
            name, least, words = need.resource, need.of(mode.min_batch), ""
            peak = self.barriers.peak[name]
            most = with_tolerance(self._plant, peak)
            if (throughout := _throughout(mode, name)) * copies > most:
                copies = math.floor(most / throughout)
                at_once = counted(copies, "batch", "batches")
                words = f"{name} is enough for only {at_once} of {mode.task} at a time"
            if need.of(mode.max_batch) > most and need.per_size > 0:
                size = max((peak - need.amount) / need.per_size, mode.min_batch)
                largest = min(largest, size)
                words = f"{name} is enough for batches of {mode.task} of only {number(size)}"
            held_by = Barrier("resource", name, words) if words else held_by
            if least > with_tolerance(self._plant, self._lowest[name]):
                at_times.append(need._replace(amount=least, per_size=0))
                held_by = held_by if words else self._at_times(mode, name, least)
        return ModeAvailability(self._can_start(mode, tuple(at_times)), copies, largest, held_by)

    def _at_times(self, mode: Mode, name: str, least: float) -> Barrier:
        resource, words = (
            self._plant.resources[name],
            f"{mode.task} needs {number(least)} of {name}",
        )
        too_low = {value for value in resource.capacity if value < least}
        if resource.calendar and too_low == {0}:
            when = f"is not there while the calendar {resource.calendar} is closed"
            return Barrier("calendar", resource.calendar, f"{words}, which {when}")
        return Barrier("resource", name, f"{words}, and at times there is less")

    def _can_start(self, mode: Mode, needed: tuple[ResourceNeed, ...]) -> Mask:
        delayed = tuple(flow for flow in mode.outputs if flow.delay)
        key = (mode.unit, mode.duration, mode.when_closed, delayed, needed)
        if key in self._starts:
            return self._starts[key]
        plant, unit = self._plant, self._plant.units[mode.unit]
        ends, closed = self.after(mode, mode.duration), self._mask(unit.closed)
        barred = self._mask(unit.down) | (closed & (mode.when_closed == "never"))
        fits: Mask = (ends <= plant.periods) & ~np.append(closed, True)
        fits &= _none_between(barred, self._points, ends)
        for flow in delayed:
            fits &= self.arrival(mode, flow) <= plant.periods
        for need in needed:
            capacity = np.array(plant.resources[need.resource].capacity)
            lacking = (need.amount > with_tolerance(plant, capacity)) & self._working(mode)
            first, last = self.after(mode, need.first), self.after(mode, need.last)
            fits &= _none_between(lacking, first, last)
        self._starts[key] = fits
        return fits

    def _pauses(self, mode: Mode) -> bool:
        return mode.when_closed == "pause" and bool(self._plant.units[mode.unit].closed)

    def _working(self, mode: Mode) -> Mask:
        """The periods in which a batch that is under way is not paused."""
        closed = self._plant.units[mode.unit].closed if self._pauses(mode) else frozenset()
        return ~self._mask(closed)

    def _mask(self, periods: frozenset[int]) -> Mask:
        if periods not in self._masks:
            self._masks[periods] = np.isin(self._points[:-1], list(periods))
        return self._masks[periods]


def _throughout(mode: Mode, resource: str) -> float:
    """How much of a resource the smallest batch takes from its start to its end."""
    return sum(
        use.amount + use.per_size * mode.min_batch
        for use in mode.uses
        if use.resource == resource and not use.at and use.duration is None
    )


def _none_between(periods: Mask, firsts: Points, lasts: Points) -> Mask:
    """For each pair of points, whether none of the marked periods lies between them."""
    before = np.concatenate(([0], np.cumsum(periods)))
    return np.equal(before.take(firsts, mode="clip"), before.take(lasts, mode="clip"))
