"""One copy of a lead unit, and when its campaigns would run."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from batchwright.formulations.scope import pins_on
from batchwright.plant.model import Cleaning, Mode, Plant, Unit
from batchwright.search.campaigns.market import Supply
from batchwright.search.campaigns.routes import Route
from batchwright.search.sequences import copies_of

IDLE = -1
Campaign = tuple[int, int]  # a product's number and its batches, or IDLE and its periods
Starts = list[tuple[int, int, int, int]]  # a product, its first start, its pace and its batches
_FREE = Cleaning(None, 0, 0.0)
_NEVER = 10**9


class _Operator(NamedTuple):
    """From one product to the next."""

    run: int  # the batches of a quality run
    holds: bool
    cleaning: Cleaning | None


class Timing(NamedTuple):
    campaigns: list[Campaign]  # those that fit, joined where they repeat
    supplies: dict[int, tuple[Supply, ...]]  # by product
    cost: float
    end: int
    starts: Starts


class Line:
    def __init__(self, plant: Plant, unit: Unit, copy: int, routes: list[Route]) -> None:
        self.unit, self.copy = unit, copy
        self.modes: dict[int, Mode] = {}
        self._facts: dict[int, tuple[int, int, int, float, float, float]] = {}
        priced = plant.objective in ("profit", "cost")
        self._price = plant.cleaning_price
        for product, route in enumerate(routes):
            for mode in (mode for mode in route.modes if mode.unit == unit.name):
                self.modes[product] = mode
                cost = mode.fixed_cost if priced else float(plant.objective == "batches")
                times = mode.duration, route.release, route.lag
                self._facts[product] = (*times, cost, mode.min_batch, mode.max_batch)
        self.products, self.periods = list(self.modes), plant.periods
        self._opens, self._first_task = plant.frozen_until, unit.last_task
        blocked = set(unit.down)
        for pin in sorted(pins_on(plant, unit, copy), key=lambda pin: pin.start):
            end = pin.end or pin.start + unit.modes[pin.task].duration
            blocked.update(range(pin.start, end))
            if pin.start <= self._opens or (plant.past and pin.end):  # a replan is committed to it
                self._opens, self._first_task = max(self._opens, end), pin.task
        self._blocks = sorted(period for period in blocked if period - 1 not in blocked)
        self._reopens = sorted(period + 1 for period in blocked if period + 1 not in blocked)
        tasks = [self._first_task, *(mode.task for mode in self.modes.values())]
        self.ways = {
            before: {after: self._way(task, mode.task) for after, mode in self.modes.items()}
            for before, task in zip([IDLE, *self.modes], tasks, strict=True)
        }

    def time(self, campaigns: list[Campaign]) -> Timing:
        """Each as early as it can be. What does not fit, or may not follow, is left out."""
        kept: list[Campaign] = []
        supplies: dict[int, tuple[Supply, ...]] = {}
        starts = []
        now = end = self._opens
        last, cost = IDLE, 0.0
        for product, count in _joined(campaigns):
            if product == IDLE:
                now += count
                kept.append((product, count))
                continue
            duration, release, lag, batch_cost, least, most = self._facts[product]
            run, holds, cleaning = self.ways[last][product]
            repeat = self.ways[product][product].cleaning
            diluted = run <= count
            if diluted:
                cleaning = _FREE
            if cleaning is None or repeat is None:
                continue
            every = duration + repeat.duration
            start = max(now + cleaning.duration, release)
            made, together = 0, run if diluted else 1
            held = every * (together - 1) // 2 if holds else 0
            for first, fit in self._pieces(start, duration, every, count, together, lag):
                supply = Supply(first + duration + held, every, fit, least, most)
                supplies[product] = (*supplies.get(product, ()), supply)
                starts.append((product, first, every, fit))
                made, now = made + fit, first + every * (fit - 1) + duration
            if made:
                washing = self._price(cleaning) + (made - 1) * self._price(repeat)
                cost += made * batch_cost + washing
                kept.append((product, made))
                last, end = product, now + lag
        while kept and kept[-1][0] == IDLE:
            kept.pop()
        return Timing(kept, supplies, cost, end, starts)

    def _pieces(
        self, start: int, duration: int, every: int, count: int, together: int, lag: int
    ) -> list[tuple[int, int]]:
        """The start and the batches of each piece between stops. `together` begin the first."""
        pieces = []
        closes = self.periods - lag
        while count and start < closes:
            stop = bisect_right(self._reopens, start)
            until = min(self._blocks[stop], closes) if stop < len(self._blocks) else closes
            fit = min(count, (until - start - duration) // every + 1)
            if fit >= together:
                pieces.append((start, fit))
                count, together = count - fit, 1
            start = self._reopens[stop] if stop < len(self._reopens) else closes
        return pieces

    def _way(self, before: str | None, after: str) -> _Operator:
        change = self.unit.changes.get((before, after)) if before else None
        if change is None:
            return _Operator(_NEVER, False, _FREE)
        cleaning = min(change.cleanings, key=lambda way: (way.duration, way.cost), default=None)
        quality = change.quality
        if quality and quality.batches * self.unit.modes[after].max_batch >= quality.volume:
            return _Operator(quality.batches, quality.hold, cleaning)
        return _Operator(_NEVER, False, cleaning)


def lines_of(plant: Plant, routes: list[Route]) -> list[Line]:
    lines = (Line(plant, plant.units[name], copy, routes) for name, copy in copies_of(plant))
    return [line for line in lines if line.products]


def _joined(campaigns: list[Campaign]) -> list[Campaign]:
    joined: list[Campaign] = []
    for product, count in campaigns:
        if count > 0 and joined and joined[-1][0] == product:
            joined[-1] = (product, joined[-1][1] + count)
        elif count > 0:
            joined.append((product, count))
    return joined
