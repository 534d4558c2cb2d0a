"""For a line whose products all have firm due dates: a beam search, from the horizon backward.

Annealing does badly there, since on a full line nearly every small move misses a date.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.plant.model import Plant
from batchwright.search.campaigns.demand import demands_on, lots_on_hand, surplus_of
from batchwright.search.campaigns.line import IDLE, Line, Starts
from batchwright.search.campaigns.routes import Route

Numbers = NDArray[np.float64]
Counts = NDArray[np.int64]


class _Beam(NamedTuple):
    left: Counts  # batches still to place, by state and product
    product: Counts  # of the earliest batch placed
    start: Counts
    run: Counts  # how many of that product follow back to back
    cost: Numbers


def is_firm(plant: Plant, routes: list[Route], lines: list[Line]) -> bool:
    """Whether each product has one line, and only what is ordered is worth making."""
    if plant.objective in ("makespan", "production") or plant.pins:
        return False
    alone = sum(len(line.products) for line in lines) == len(routes)
    firm = all(order.required and order.latest == order.due for order in plant.orders.values())
    for_stock = any(surplus_of(plant, route).margin > 0 for route in routes)
    return alone and firm and not for_stock and not any(line.unit.down for line in lines)


class Deadlines:
    def __init__(self, plant: Plant, routes: list[Route], line: Line) -> None:
        self._line = line
        mine = [routes[product] for product in line.products]
        modes = list(line.modes.values())
        dates = [
            _dates(plant, route, mode.max_batch) for route, mode in zip(mine, modes, strict=True)
        ]
        self._counts = np.array([len(due) for due in dates])
        # By product and by how many of its batches are left: the latest end of the last of them.
        self._due = np.zeros((len(mine), self._counts.max() + 1), dtype=np.int64)
        for row, due in zip(self._due, dates, strict=True):
            row[1 : len(due) + 1] = due
        self._duration = np.array([mode.duration for mode in modes])
        self._opens = max(plant.frozen_until, min(route.release for route in mine))
        holding = np.array([surplus_of(plant, route).holding_cost for route in mine])
        self._holding = holding * [mode.max_batch for mode in modes]
        self._read_ways(plant)
        self._periods = plant.periods

    def search(self, width: int, caution: float, pause_point: Callable[[], None]) -> Starts | None:
        """`caution` is the share of a changeover that each product with a backlog is charged."""
        zero = np.zeros(1, dtype=np.int64)
        beam = _Beam(
            self._counts[None, :], zero + len(self._counts), zero + self._periods, zero, np.zeros(1)
        )
        ends = self._latest_ends()
        history = []
        for remaining in range(len(ends) - 1, -1, -1):
            pause_point()
            parents, beam = self._expand(beam)
            if not len(parents):
                return None
            kept = self._best(beam, ends[:remaining], width, caution)
            beam = _Beam(*(field[kept] for field in beam))  # type: ignore[arg-type]
            history.append((parents[kept], beam.product, beam.start))
        wash, price = self._way(np.full_like(beam.product, len(self._counts)), beam)
        cost = np.where(beam.start - wash >= 0, beam.cost + price, math.inf)
        state, starts = int(np.argmin(cost)), []
        for parents, products, begins in reversed(history) if math.isfinite(cost[state]) else ():
            product = int(products[state])
            starts.append((self._line.products[product], int(begins[state]), 1, 1))
            state = int(parents[state])
        return starts if len(starts) == len(ends) else None

    def _read_ways(self, plant: Plant) -> None:
        """By product before and after. The last row is the outset, the last column the end."""
        line, size = self._line, len(self._counts) + 1
        self._wash, self._run = np.zeros((size, size), np.int64), np.full((size, size), 10**9)
        self._price = np.zeros((size, size))
        for row, before in enumerate([*line.products, IDLE]):
            for column, after in enumerate(line.products):
                self._run[row, column], _, cleaning = line.ways[before][after]
                self._wash[row, column] = cleaning.duration if cleaning else 0
                self._price[row, column] = plant.cleaning_price(cleaning) if cleaning else math.inf
        others = self._price[:-1, :-1] + np.diag([math.inf] * (size - 1))
        self._cheapest = np.nan_to_num(others.min(axis=0), posinf=0.0)
        self._longest_run = int(self._run[self._run < 10**9].max(initial=0))

    def _way(self, before: Counts, after: _Beam) -> tuple[Counts, Numbers]:
        cleaned = after.run < self._run[before, after.product]
        price = np.where(cleaned, self._price[before, after.product], 0.0)
        return self._wash[before, after.product] * cleaned, price

    def _expand(self, beam: _Beam) -> tuple[Counts, _Beam]:
        parents, product = np.nonzero(beam.left)
        after = _Beam(*(field[parents] for field in beam))  # type: ignore[arg-type]
        rows = np.arange(len(parents))
        due = self._due[product, after.left[rows, product]]
        wash, price = self._way(product, after)
        end = np.minimum(after.start - wash, due)
        after.left[rows, product] -= 1
        run = np.where((product == after.product) & (end == after.start), after.run + 1, 1)
        start = end - self._duration[product]
        cost = after.cost + price + self._holding[product] * (due - end)
        fits = np.isfinite(cost) & (start - after.left @ self._duration >= self._opens)
        grown = after.left, product, start, np.minimum(run, self._longest_run), cost
        return parents[fits], _Beam(*(field[fits] for field in grown))

    def _best(self, beam: _Beam, ends: Counts, width: int, caution: float) -> Counts:
        """The cheapest state of each kind, and of those the most promising."""
        products = np.arange(len(self._counts))
        dates = (np.cumsum(self._due, axis=1) * self._holding[:, None])[products, beam.left].sum(
            axis=1
        )
        queue = np.arange(len(ends))[::-1] * self._duration.mean()
        first = int(beam.start.min())
        times = np.arange(first, beam.start.max() + 1)
        latest = np.minimum(times[:, None] - queue, ends).sum(axis=1)[beam.start - first]
        backlog = (self._due[products, beam.left] >= beam.start[:, None] - 2 * self._duration) & (
            beam.left > 0
        )
        unfinished = (beam.left > 0) * 1.0 + caution * backlog
        unfinished[np.arange(len(beam.cost)), beam.product] = 0
        promise = beam.cost + dates - self._holding.mean() * latest + unfinished @ self._cheapest
        ranked = np.argsort(promise, kind="stable")[: 4 * width]
        salt = np.random.default_rng(0).integers(1, 2**40, len(products) + 3)
        kinds = np.column_stack([field[ranked] for field in beam[:4]]) @ salt
        return ranked[np.sort(np.unique(kinds, return_index=True)[1])[:width]]

    def _latest_ends(self) -> Counts:
        """Of the first batch, the second and so on, were there no changeovers."""
        ends = np.sort(
            [
                due
                for row, count in zip(self._due, self._counts, strict=True)
                for due in row[1 : count + 1]
            ]
        )
        for index in range(len(ends) - 2, -1, -1):
            ends[index] = min(ends[index], ends[index + 1] - self._duration.min())
        return ends


def _dates(plant: Plant, route: Route, largest: float) -> list[int]:
    """By when each full batch must end."""
    lots, total = lots_on_hand(plant, route), 0.0
    dates: list[int] = []
    for demand in demands_on(plant, route):
        total += demand.amount
        missing = total - sum(lot.most for lot in lots if lot.ready <= demand.due)
        batches = min(math.ceil(missing / largest - 1e-6), plant.periods + 1)
        dates += [demand.due] * max(batches - len(dates), 0)
    return dates
