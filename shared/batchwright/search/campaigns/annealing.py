"""Simulated annealing over the lines' sequences."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from random import Random
from typing import NamedTuple

from batchwright.plant.model import Plant
from batchwright.search.campaigns.line import Line, Timing
from batchwright.search.campaigns.market import Market, Supply
from batchwright.search.campaigns.moves import Change, Moves
from batchwright.search.campaigns.routes import Route

_BETWEEN_LOOKS = 100  # moves, at the clock
_COLD = 0.025


class Sequencing(NamedTuple):
    cost: float
    timings: list[Timing]
    worths: list[float]  # by product


class Annealer:
    def __init__(
        self, plant: Plant, routes: list[Route], lines: list[Line], random: Random
    ) -> None:
        self.lines = lines
        self._random, self._moves = random, Moves(self.lines, random)
        self._per_period = plant.step if plant.objective == "makespan" else 0.0
        self._markets = [Market(plant, route, _penalty(plant, route)) for route in routes]
        self._makers = [
            [number for number, line in enumerate(self.lines) if product in line.modes]
            for product in range(len(routes))
        ]
        self._heat = _typical_loss(plant, self.lines, self._markets)
        timings = [line.time([]) for line in self.lines]
        self.empty = self._priced(timings, [market.worth(()) for market in self._markets])

    def anneal(
        self, start: Sequencing, seconds: float, heat: float, rest: Callable[[], None]
    ) -> Sequencing:
        """`heat` is 1 to start afresh, and less to keep the shape of `start`."""
        best = current = start
        spent, chance = 0.0, self._random.random
        while spent < seconds:
            rest()
            began = time.monotonic()
            temperature = self._heat * heat * (_COLD / heat) ** (spent / seconds)
            for _ in range(_BETWEEN_LOOKS):
                tried = self._changed(current, self._moves.propose(current.timings))
                if tried.cost <= current.cost - temperature * math.log(1 - chance()):
                    current = tried
                    best = tried if tried.cost < best.cost else best
            spent += time.monotonic() - began
        return best

    def _changed(self, old: Sequencing, change: Change) -> Sequencing:
        timings, worths = old.timings[:], old.worths[:]
        touched = set()
        for number, campaigns in change.items():
            was, timings[number] = timings[number], self.lines[number].time(campaigns)
            touched.update(
                [pair[0] for pair in was.supplies.items() ^ timings[number].supplies.items()]
            )
        for product in touched:
            supplies: tuple[Supply, ...] = ()
            for number in self._makers[product]:
                supplies += timings[number].supplies.get(product, ())
            worths[product] = self._markets[product].worth(supplies)
        return self._priced(timings, worths)

    def _priced(self, timings: list[Timing], worths: list[float]) -> Sequencing:
        cost = sum([timing.cost for timing in timings]) - sum(worths)
        if self._per_period:
            ends = [timing.end for timing in timings]
            cost += self._per_period * (max(ends) + sum(ends) / len(ends)) / 2
        return Sequencing(cost, timings, worths)


def _change_price(plant: Plant, lines: list[Line], per_period: float) -> float:
    counts = plant.objective in ("profit", "cost", "changeover_cost")
    prices = [
        min(way.cost * counts + way.duration * per_period for way in change.cleanings)
        for line in lines
        for change in line.unit.changes.values()
        if change.cleanings
    ]
    return sum(prices) / len(prices) if prices else 0.0


def _typical_loss(plant: Plant, lines: list[Line], markets: list[Market]) -> float:
    """About what one more changeover costs, time included."""
    rates = [
        markets[product].best_margin * mode.max_batch / mode.duration
        for line in lines
        for product, mode in line.modes.items()
    ]
    per_period = plant.step if plant.objective == "makespan" else sum(rates) / len(rates)
    return _change_price(plant, lines, per_period) or per_period or 1.0


def _penalty(plant: Plant, route: Route) -> float:
    """For a unit that is required and missing: a batch of it is worth several changeovers."""
    stage = route.stages[route.lead]
    smallest = min(mode.max_batch for mode in stage.modes) * stage.product_per_size
    amounts = [o.amount for o in plant.orders.values() if o.material == route.product and o.amount]
    units = [plant.units[mode.unit] for mode in stage.modes]
    ways = [way for unit in units for change in unit.changes.values() for way in change.cleanings]
    if plant.objective == "makespan":
        dearest = plant.step * (
            max(m.duration for m in stage.modes) + max((w.duration for w in ways), default=0)
        )
    else:
        dearest = max([1.0, *(way.cost for way in ways)]) + max(m.fixed_cost for m in stage.modes)
    return (
        6
        * dearest
        / min(
            [
                smallest / (1 if all(m.min_batch == m.max_batch for m in stage.modes) else 4),
                *amounts,
            ]
        )
    )
