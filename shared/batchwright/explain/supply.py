"""The most of a material that can have been there by each point, with no solver.

Every figure is an upper bound: each task has its units, crews and feeds to itself, and every
change that can be made at all is free.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from batchwright.checker.audit import Series, Work
from batchwright.explain.barriers import Barrier
from batchwright.explain.leeway import Leeway, Leeways
from batchwright.explain.routes import RecipeGraph, moves_some
from batchwright.plant.model import Mode, Plant

_PASSES = 3  # each one tightens the bounds, and they hold after any number
_MOST_WORK = 2e7  # modes times points; past it, supply counts as unlimited


class Limit(NamedTuple):
    kind: str  # no_route, feed, barrier, lead_time or unit
    names: tuple[str, ...]  # a material, or the units
    barrier: Barrier | None = None


def pinned_work(plant: Plant) -> list[Work]:
    """Each pin at its shortest."""
    works = []
    for unit, copy, task, start, size, end in plant.pins:
        mode = plant.units[unit].modes[task]
        end = max(start + mode.duration, 0) if end is None else end
        works.append(Work("", unit, copy, mode, start, end, size))
    return works


class Supply:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.routes = plant, RecipeGraph(plant)
        self._points = np.arange(plant.periods + 1)
        self._endless = np.full(plant.periods + 1, math.inf)
        self._most: dict[str, Series] = {}
        self._arrivals: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for work in pinned_work(plant):
            for material, point, amount in work.flows() if work.start < plant.frozen_until else ():
                self._arrivals[material].append((point, max(amount, 0)))
        self._unlimited, self.leeways = self.routes.unlimited, Leeways(self.routes)
        self._too_big = len(plant.modes) * plant.periods > _MOST_WORK

    def most(self, material: str) -> Series:
        if self._too_big or material in self._unlimited:
            return self._endless
        if material not in self._most:
            route = self.routes.upstream(material)
            new = [name for name in route if name not in self._most and name not in self._unlimited]
            for name in new[::-1] * _PASSES:
                self._most[name] = self._given(name) + self._made(name)
        return self._most[material]

    def limit(self, material: str, point: int) -> Limit:
        """What sets the bound at a point."""
        seen = [material]
        while (feed := self._scarce_feed(seen[-1], point)) and feed not in seen:
            seen.append(feed)
        name, makers = seen[-1], self.routes.makers[seen[-1]]
        if not makers or feed:
            return Limit("feed" if self._given(name)[-1] else "no_route", (name,))
        if barrier := self._barrier(name, point):
            return Limit("barrier", (name,), barrier)
        if not self._made(material)[point]:
            return Limit("lead_time", (material,))
        return Limit("unit", tuple(dict.fromkeys(mode.unit for mode in makers)))

    def soonest(self, material: str) -> tuple[Mode, int | None] | None:
        """The maker whose batch can end first, and its start if one fits in the horizon."""
        firsts = []
        for mode in self.routes.makers[material]:
            if (leeway := self.leeways.of(mode)).copies:
                count = self._started(mode, None, leeway)[0]
                start = int(count.astype(bool).argmax()) if count.any() else None
                end = (self.plant.periods if start is None else start) + mode.duration
                firsts.append((end, mode, start))
        return min(firsts, key=lambda first: first[0])[1:] if firsts else None

    def _barrier(self, material: str, point: int) -> Barrier | None:
        """What bars every maker, or else holds one back by then."""
        leeways = {mode: self.leeways.of(mode) for mode in self.routes.makers[material]}
        if not any(leeway.copies for leeway in leeways.values()):
            return next(iter(leeways.values())).held_by
        for mode, leeway in leeways.items():
            if leeway.held_by and (start := point - mode.duration) >= 0:
                free = self._started(mode, None, self.leeways.of_the_unit(mode))[1][start]
                if free > self._started(mode, None, leeway)[1][start] * (1 + 1e-9):
                    return leeway.held_by
        return None

    def _scarce_feed(self, material: str, point: int) -> str | None:
        """A feed without whose limit more could be made by then."""
        feeds = list(dict.fromkeys(self.routes.feeds(material)))
        made = self._made(material)[point]
        for feed in feeds:
            if self._made(material, plenty=feed)[point] > made * (1 + 1e-9):
                return feed
        if feeds and self._made(material, plenty="*")[point] > made * (1 + 1e-9):
            return min(feeds, key=lambda feed: self._most.get(feed, self._endless)[point])
        return None

    def _given(self, name: str) -> Series:
        material, arrivals = self.plant.materials[name], np.zeros(self.plant.periods + 1)
        for point, amount in (*material.receipts.items(), *self._arrivals[name]):
            if point <= self.plant.periods:
                arrivals[point] += amount
        return material.initial + np.cumsum(arrivals, dtype=np.float64)

    def _made(self, material: str, plenty: str | None = None) -> Series:
        by_task = defaultdict(list)
        for mode in self.routes.makers[material]:
            by_task[mode.task].append(mode)
        made = np.zeros(self.plant.periods + 1)
        for modes in by_task.values():
            started = [
                (mode, *self._started(mode, plenty, self.leeways.of(mode))) for mode in modes
            ]
            for index, flow in enumerate(modes[0].outputs):
                if flow.material != material:
                    continue
                sizes, fed = np.zeros_like(made), np.zeros_like(made)
                for mode, count, size, feed in started:
                    at = mode.outputs[index].at
                    delay = mode.duration if at is None else at
                    made += flow.amount * self._shifted(count, -delay)
                    sizes += self._shifted(size, -delay)
                    fed = np.maximum(fed, self._shifted(feed, -delay))
                # The units of one task share its feed.
                made += flow.fraction * np.minimum(sizes, fed)
        return made

    def _started(
        self, mode: Mode, plenty: str | None, leeway: Leeway
    ) -> tuple[Series, Series, Series]:
        """By each point: the most batches begun, their most size, and the most that feeds allow."""
        fed, ready = self._endless, np.ones(self.plant.periods + 1, dtype=bool)
        for flow in filter(moves_some, mode.inputs):
            if plenty not in (flow.material, "*") and flow.material in self._most:
                there = self._shifted(self._most[flow.material], flow.at or 0)
                least = flow.amount + flow.fraction * mode.min_batch
                ready &= there >= least * (1 - 1e-6)
                if flow.fraction:
                    with np.errstate(over="ignore"):  # a trace ingredient sets no limit
                        fed = np.minimum(fed, there / flow.fraction)
                    # An empty batch puts out nothing, unless it has fixed amounts.
                    ready &= (there > 0) | any(output.amount for output in mode.outputs)
        first = int(ready.argmax()) if ready.any() else self.plant.periods
        count = self._packed(mode, leeway, max(first, self.plant.frozen_until))
        return count, np.minimum(count * leeway.largest, fed), fed

    def _packed(self, mode: Mode, leeway: Leeway, first: int) -> Series:
        """Batches one after the other from `first`, on as many copies as can run at once."""
        starts = np.zeros(self.plant.periods + 1)
        for window in leeway.windows:
            if (latest := window.stop - mode.duration) >= (start := max(window.start, first)):
                starts[start : latest + 1 : mode.duration] = leeway.copies
        return np.cumsum(starts, dtype=np.float64)

    def _shifted(self, series: Series, ahead: int) -> Series:
        """At each point, the value `ahead` points later. Nothing is there before time 0."""
        points = self._points + ahead
        return np.where(points < 0, 0.0, series[np.clip(points, 0, self.plant.periods)])
