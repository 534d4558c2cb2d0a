"""Simulated annealing over the lines' sequences."""

from __future__ import annotations

import math
from typing import NamedTuple

from batchwright.plant.model import Plant
from batchwright.search.campaigns.crews import Crews
from batchwright.search.campaigns.line import Line, Timing
from batchwright.search.campaigns.market import Market, Supply
from batchwright.search.campaigns.moves import Change, Moves
from batchwright.search.campaigns.routes import Route
from batchwright.search.context import SearchContext

_BETWEEN_LOOKS = 100  # moves, at the clock
_HOT, _COLD = 0.35, 0.025  # of what a changeover costs


class Sequencing(NamedTuple):
    cost: float
    timings: list[Timing]
    worths: list[float]  # by product


class Annealer:
    def __init__(self, context: SearchContext, routes: list[Route], lines: list[Line]) -> None:
        plant = context.plant
        self._context, self._lines, self._moves = context, lines, Moves(lines, context.random)
        self._per_period = plant.step if plant.objective == "makespan" else 0.0
        self._markets = [Market(plant, route) for route in routes]
        self._makers = [
            [number for number, line in enumerate(lines) if product in line.modes]
            for product in range(len(routes))
        ]
        rates = [
            self._markets[product].best_margin * mode.max_batch / mode.duration
            for line in lines
            for product, mode in line.modes.items()
        ]
        period_worth = self._per_period or sum(rates) / len(rates)
        self._heat = _change_price(plant, lines, period_worth) or period_worth or 1.0
        self._crews = Crews(plant, lines, max(2 * period_worth, self._heat / 2))
        timings = [line.time([]) for line in lines]
        self.empty = self._priced(timings, [market.worth(()) for market in self._markets])

    def anneal(self, start: Sequencing, seconds: float) -> Sequencing:
        context, chance = self._context, self._context.random.random
        best = current = start
        began = context.clock()
        while (done := (context.clock() - began) / seconds) < 1 and context.left > 0:
            context.pause_point()
            temperature = self._heat * _HOT * (_COLD / _HOT) ** done
            for _ in range(_BETWEEN_LOOKS):
                tried = self._changed(current, self._moves.propose(current.timings))
                if tried.cost <= current.cost - temperature * math.log(1 - chance()):
                    current = tried
                    best = tried if tried.cost < best.cost else best
        return best

    def _changed(self, old: Sequencing, change: Change) -> Sequencing:
        timings, worths = old.timings[:], old.worths[:]
        touched = set()
        for number, campaigns in change.items():
            was, timings[number] = timings[number], self._lines[number].time(campaigns)
            differing = was.supplies.items() ^ timings[number].supplies.items()
            touched.update([product for product, _ in differing])
        for product in touched:
            supplies: tuple[Supply, ...] = ()
            for number in self._makers[product]:
                supplies += timings[number].supplies.get(product, ())
            worths[product] = self._markets[product].worth(supplies)
        return self._priced(timings, worths)

    def _priced(self, timings: list[Timing], worths: list[float]) -> Sequencing:
        cost = sum([timing.cost for timing in timings]) - sum(worths) + self._crews.cost(timings)
        if self._per_period:
            ends = [timing.end for timing in timings]
            cost += self._per_period * (max(ends) + sum(ends) / len(ends))
        return Sequencing(cost, timings, worths)


def _change_price(plant: Plant, lines: list[Line], period_worth: float) -> float:
    """About what one more changeover costs, time included."""
    prices = [
        min(plant.cleaning_price(way) + way.duration * period_worth for way in change.cleanings)
        for line in lines
        for change in line.unit.changes.values()
        if change.cleanings
    ]
    return sum(prices) / len(prices) if prices else 0.0
