"""An upper bound, found with no solver, on how much of a material there can be by each point.

Each task has its units, crews and feeds to itself, every change that can be made at all is free,
and nothing spoils.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from batchwright.checker.audit import Series, stretches
from batchwright.explain.availability import Availabilities, ModeAvailability
from batchwright.explain.barriers import Barrier
from batchwright.explain.feed_graph import FeedGraph, moves_some
from batchwright.plant.model import Flow, Mode, Pin, Plant
from batchwright.plant.timing import Timing, earliest_end, timing_of
from batchwright.plant.tolerance import COARSEST

_PASSES = 3  # each one tightens the bounds, and they hold after any number
_MOST_WORK = 2e7  # modes times points; past it, supply counts as unlimited
_MORE = 1 + 1e-9  # a bound that grows by less than this factor has only been summed differently


class Limit(NamedTuple):
    """What sets the bound on a material at a point."""

    kind: str  # no_route, feed, purchase, barrier, lead_time or unit
    names: tuple[str, ...]  # a material, or the units
    barrier: Barrier | None = None


class Started(NamedTuple):
    """Upper bounds on the batches of one mode that have begun by each point."""

    batches: Series
    size: Series  # of all those batches together
    fed: Series  # the size that the feeds allow, on all of the task's units together


def pin_timing(plant: Plant, pin: Pin) -> Timing:
    """A pinned batch laid out at its shortest."""
    unit = plant.units[pin.unit]
    mode, end = unit.modes[pin.task], pin.end
    if end is None:
        end = max(earliest_end(unit, mode, pin.start, pin.size), 0)
    return timing_of(unit, mode, pin.start, end)


class Supply:
    """The bound for each material, worked out on demand, and what sets it."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.graph = plant, FeedGraph(plant)
        self.availabilities = Availabilities(self.graph)
        self._points = np.arange(plant.periods + 1)
        self._endless = np.full(plant.periods + 1, math.inf)
        self._most: dict[str, Series] = {}
        self._counts: dict[tuple[int, int], Series] = {}
        self._arrivals: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for pin in plant.pins:
            if pin.start < plant.frozen_until:
                for flow, point in pin_timing(plant, pin).deliveries():
                    amount = flow.amount + flow.fraction * pin.size
                    self._arrivals[flow.material].append((point, amount))
        if plant.past:
            for purchase in plant.past.schedule.purchases:
                self._arrivals[purchase.material].append((purchase.at, purchase.amount))
        self._too_big = len(plant.modes) * plant.periods > _MOST_WORK

    def most(self, material: str) -> Series:
        """By point, the most that can have been there: what is in stock, and all that has left."""
        unlimited = self.graph.unlimited
        if self._too_big or material in unlimited:
            return self._endless
        if material not in self._most:
            route = self.graph.upstream(material)
            new = [name for name in route if name not in self._most and name not in unlimited]
            for name in new[::-1] * _PASSES:
                self._most[name] = self._given(name) + self._made(name)
        return self._most[material]

    def limit(self, material: str, point: int) -> Limit:
        """What sets the bound at a point."""
        seen, feed = [material], None
        while not self._is_bought(seen[-1]):
            if not (feed := self._scarce_feed(seen[-1], point)) or feed in seen:
                break
            seen.append(feed)
        name, makers = seen[-1], self.graph.makers[seen[-1]]
        if self._is_bought(name):
            return Limit("purchase", (name,))
        if not makers or feed:
            return Limit("feed" if self._given(name)[-1] else "no_route", (name,))
        if barrier := self._barrier(name, point):
            return Limit("barrier", (name,), barrier)
        if not self._made(material)[point]:
            return Limit("lead_time", (material,))
        return Limit("unit", tuple(dict.fromkeys(mode.unit for mode in makers)))

    def soonest(self, material: str) -> tuple[Mode, int | None] | None:
        """The maker whose batch can deliver first, and its start if one fits in the horizon."""
        firsts = []
        for mode in self.graph.makers[material]:
            if (availability := self.availabilities.of(mode)).copies:
                count = self._started(mode, None, availability).batches
                start = int(count.astype(bool).argmax()) if count.any() else None
                arrival = min(
                    self.availabilities.arrival(mode, flow)[-1 if start is None else start]
                    for flow in mode.outputs
                    if flow.material == material
                )
                firsts.append((arrival, mode, start))
        return min(firsts, key=lambda first: first[0])[1:] if firsts else None

    def _is_bought(self, material: str) -> bool:
        return self.plant.materials[material].purchase_price is not None

    def _barrier(self, material: str, point: int) -> Barrier | None:
        """What bars every maker, or else holds one back by then."""
        makers = {mode: self.availabilities.of(mode) for mode in self.graph.makers[material]}
        if not any(availability.copies for availability in makers.values()):
            return next(iter(makers.values())).held_by
        for mode, availability in makers.items():
            if availability.held_by:
                flow = next(flow for flow in mode.outputs if flow.material == material)
                free, held = (
                    self._delivered(self._started(mode, None, each).size, mode, flow)[point]
                    for each in (self.availabilities.of_the_unit(mode), availability)
                )
                if free > held * _MORE:
                    return availability.held_by
        return None

    def _scarce_feed(self, material: str, point: int) -> str | None:
        """A feed without whose limit more could be made by then."""
        feeds = list(dict.fromkeys(self.graph.feeds(material)))
        made = self._made(material)[point]
        for feed in feeds:
            if self._made(material, plenty=feed)[point] > made * _MORE:
                return feed
        if feeds and self._made(material, plenty="*")[point] > made * _MORE:
            return min(feeds, key=lambda feed: self._most.get(feed, self._endless)[point])
        return None

    def _given(self, name: str) -> Series:
        """What comes with no new batch: initial stock, receipts, running batches and purchases."""
        material, arrivals = self.plant.materials[name], np.zeros(self.plant.periods + 1)
        for point, amount in (*material.receipts.items(), *self._arrivals[name]):
            if 0 <= point <= self.plant.periods:
                arrivals[point] += amount
        # Work under way draws as negative receipts. Leaving those out keeps the bound rising.
        given = material.initial + np.cumsum(np.maximum(arrivals, 0), dtype=np.float64)
        if self._is_bought(name):
            given[material.purchases_from :] = math.inf
        return given

    def _made(self, material: str, plenty: str | None = None) -> Series:
        """What new batches deliver, if the feed `plenty` (or with "*", each feed) is unlimited."""
        by_task = defaultdict(list)
        for mode in self.graph.makers[material]:
            by_task[mode.task].append(mode)
        made = np.zeros(self.plant.periods + 1)
        for modes in by_task.values():
            started = {m: self._started(m, plenty, self.availabilities.of(m)) for m in modes}
            for index, flow in enumerate(modes[0].outputs):
                if flow.material != material:
                    continue
                sizes, fed = np.zeros_like(made), np.zeros_like(made)
                for mode, begun in started.items():
                    own = mode.outputs[index]
                    made += flow.amount * self._delivered(begun.batches, mode, own)
                    size = self._delivered(begun.size, mode, own)
                    if mode.lengths and own.at is None:
                        size = np.minimum(size, self._at_full_rate(mode, own, begun))
                    sizes += size
                    fed = np.maximum(fed, self._delivered(begun.fed, mode, own))
                # The units of one task share its feed.
                made += flow.fraction * np.minimum(sizes, fed)
        return made

    def _started(self, mode: Mode, plenty: str | None, availability: ModeAvailability) -> Started:
        fed, ready = self._endless, np.ones(self.plant.periods + 1, dtype=bool)
        for flow in filter(moves_some, mode.inputs):
            if plenty not in (flow.material, "*") and flow.material in self._most:
                drawn_at = self.availabilities.after(mode, flow.at or 0)
                there = self._most[flow.material].take(drawn_at, mode="clip")
                least = flow.amount + flow.fraction * mode.min_batch
                ready &= there >= least * (1 - COARSEST)
                if flow.fraction:
                    with np.errstate(over="ignore"):  # a trace ingredient sets no limit
                        fed = np.minimum(fed, there / flow.fraction)
                    # An empty batch puts out nothing, unless it has fixed amounts.
                    ready &= (there > 0) | any(output.amount for output in mode.outputs)
        unit = self.plant.units[mode.unit]
        first = max(
            int(ready.argmax()) if ready.any() else self.plant.periods,
            self.plant.frozen_until,
            min(unit.outset(copy + 1).free_from for copy in range(unit.count)),
        )
        count = availability.copies * self._packed(mode, availability, first)
        return Started(count, np.minimum(count * availability.largest, fed), fed)

    def _packed(self, mode: Mode, availability: ModeAvailability, first: int) -> Series:
        """By point, how many of the shortest batches one copy can have begun, from `first` on."""
        if not availability.copies:
            return np.zeros(self.plant.periods + 1)
        key = (id(availability.can_start), first)  # modes that are timed alike share that array
        if key not in self._counts:
            starts, start = np.zeros(self.plant.periods + 1), first
            ends = self.availabilities.after(mode, mode.duration).tolist()
            for window in stretches(availability.can_start):
                start = max(start, window.start)
                while start < window.stop:
                    starts[start], start = 1, ends[start]
            self._counts[key] = np.cumsum(starts, dtype=np.float64)
        return self._counts[key]

    def _at_full_rate(self, mode: Mode, output: Flow, begun: Started) -> Series:
        """Where time grows with size: what the unit delivers if it works whenever it can."""
        rate = max(size / periods for periods, size in mode.lengths)
        working = self.availabilities.workable(mode) & (begun.batches[:-1] > 0)
        worked = np.concatenate((np.zeros(1 + output.delay), np.cumsum(working)))
        rate *= self.availabilities.of(mode).copies
        return rate * worked[: self.plant.periods + 1].astype(np.float64)

    def _delivered(self, by_start: Series, mode: Mode, output: Flow) -> Series:
        """At each point, the value at the last start whose output has reached stock by then."""
        arrival = self.availabilities.arrival(mode, output)
        last = np.searchsorted(arrival, self._points, side="right") - 1
        return np.where(last < 0, 0.0, by_start[last])
