"""Beam search for discrete lot sizing with sequence-dependent changeovers (Fleischmann, 1994).

Each product is made in one step on one unit, for firm due dates. On a full unit nearly every small
move misses a date, so annealing does badly. This places full batches from the horizon backward.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.plant.model import Mode, Plant, Unit
from batchwright.schedule import Batch, Schedule
from batchwright.search.construct.constructor import Constructor
from batchwright.search.features import Feature
from batchwright.search.lns.submip import complete_schedule
from batchwright.search.params import BEAM_SEARCH as PARAMS

Numbers = NDArray[np.float64]
Counts = NDArray[np.int64]


class BeamSearch(Constructor):
    """Sequences each unit by beam search. A sub-MIP then sizes the batches."""

    name = "beam search"
    supports = frozenset(
        {
            *(Feature.MONEY_OBJECTIVE, Feature.COUNTING_OBJECTIVE, Feature.FIRM_ORDERS),
            *(Feature.CHANGEOVERS, Feature.FIXED_AMOUNTS, Feature.HOLDING_COSTS),
            *(Feature.PURCHASES, Feature.FINITE_STORAGE, Feature.FINAL_MAXIMUM),
        }
    )

    def obstacle(self) -> str | None:
        plant = self.context.plant
        if not plant.orders or not any(unit.changes for unit in plant.units.values()):
            return "it needs firm orders and changeovers"
        return None

    def build(self, effort: int) -> Schedule | None:
        context, plant = self.context, self.context.plant
        width = min(PARAMS.width * PARAMS.width_per_effort**effort, PARAMS.max_width)
        batches: list[Batch] = []
        for unit in plant.units.values():
            dates = {mode: due for mode in unit.modes.values() if (due := _due_dates(plant, mode))}
            if dates:
                caution = context.random.uniform(*PARAMS.caution)
                found = _Line(plant, unit, dates).search(width, caution, context.pause_point)
                if found is None:
                    return None
                batches += found
        solution = complete_schedule(
            context, Schedule(tuple(batches)), self.name, range(plant.periods)
        )
        return solution.schedule if solution else None


class _Beam(NamedTuple):
    """Partial sequences, one to a row. Each runs from some point to the horizon."""

    left: Counts  # batches still to place, by product
    product: Counts  # of the earliest batch placed
    start: Counts  # of that batch
    cost: Numbers

    def rows(self, chosen: NDArray[np.int64 | np.bool_]) -> _Beam:
        return _Beam(self.left[chosen], self.product[chosen], self.start[chosen], self.cost[chosen])


class _Line:
    """One unit's lot-sizing problem. Products are numbered, and the next number means none."""

    def __init__(self, plant: Plant, unit: Unit, dates: dict[Mode, list[int]]) -> None:
        self._modes, self._periods = list(dates), plant.periods
        self._counts = np.array([len(due) for due in dates.values()])
        # By product and by how many of its batches are left: the latest end of the last of them.
        self._due = np.zeros((len(dates), self._counts.max() + 1), dtype=np.int64)
        for row, due in zip(self._due, dates.values(), strict=True):
            row[1 : len(due) + 1] = due
        self._duration = np.array([mode.duration for mode in dates])
        self._holding = np.array([_holding_cost(plant, mode) for mode in dates])
        # The latest end of the first batch, the second and so on, were there no changeovers.
        self._ends = np.sort([point for due in dates.values() for point in due])
        for index in range(len(self._ends) - 2, -1, -1):
            self._ends[index] = min(self._ends[index], self._ends[index + 1] - self._duration.min())
        self._read_changeovers(plant, unit)

    def search(
        self, width: int, caution: float, pause_point: Callable[[], None]
    ) -> list[Batch] | None:
        """The cheapest sequence found with a beam of this width, or None if none fits.

        `caution` is the share of a changeover that each product with a backlog is charged.
        """
        none = len(self._modes)
        beam = _Beam(self._counts[None], np.array([none]), np.array([self._periods]), np.zeros(1))
        history = []
        for remaining in reversed(range(len(self._ends))):
            pause_point()
            parents, beam = self._expand(beam)
            if not len(parents):
                return None
            kept = _select(beam, self._estimate(beam, remaining, caution), width)
            beam = beam.rows(kept)
            history.append((parents[kept], beam.product, beam.start))
        fits = beam.start >= self._time[none, beam.product]
        cost = np.where(fits, beam.cost + self._price[none, beam.product], math.inf)
        row, batches = int(np.argmin(cost)), []
        if math.isinf(cost[row]):
            return None
        for parents, products, starts in reversed(history):
            mode, start = self._modes[products[row]], int(starts[row])
            end = start + mode.duration
            batches.append(Batch(mode.unit, 1, mode.task, start, end, mode.max_batch))
            row = parents[row]
        return batches

    def _read_changeovers(self, plant: Plant, unit: Unit) -> None:
        """The time and price of the quickest cleaning, by product before and after."""
        tasks = [mode.task for mode in self._modes]
        self._time = np.zeros((len(tasks) + 1,) * 2, dtype=np.int64)
        self._price = np.zeros(self._time.shape)
        for row, before in enumerate([*tasks, unit.last_task or ""]):
            for column, after in enumerate(tasks):
                if change := unit.changes.get((before, after)):
                    ways = [(way.duration, plant.cleaning_price(way)) for way in change.cleanings]
                    quickest = min(ways, default=(0, math.inf))
                    self._time[row, column], self._price[row, column] = quickest
        from_others = self._price[:-1, :-1] + np.diag([math.inf] * len(tasks))
        self._cheapest = np.nan_to_num(from_others.min(axis=0), posinf=0.0)

    def _expand(self, beam: _Beam) -> tuple[Counts, _Beam]:
        """Each way to put one more batch in front, as late as it can be, and the row it extends."""
        parents, product = np.nonzero(beam.left)
        after, rows = beam.rows(parents), np.arange(len(parents))
        due = self._due[product, after.left[rows, product]]
        end = np.minimum(after.start - self._time[product, after.product], due)
        start = end - self._duration[product]
        after.left[rows, product] -= 1
        holding = self._holding[product] * (due - end)
        cost = after.cost + self._price[product, after.product] + holding
        fits = np.isfinite(cost) & (start >= after.left @ self._duration)
        return parents[fits], _Beam(after.left, product, start, cost).rows(fits)

    def _estimate(self, beam: _Beam, remaining: int, caution: float) -> Numbers:
        """Each row's cost, with the holding and the changeovers that its other batches need."""
        products = np.arange(len(self._modes))
        dates = (np.cumsum(self._due, axis=1) * self._holding[:, None])[products, beam.left]
        queue = np.arange(remaining)[::-1] * self._duration.mean()
        starts, of_row = np.unique(beam.start, return_inverse=True)
        ends = np.minimum(starts[:, None] - queue, self._ends[:remaining]).sum(axis=1)[of_row]
        near = beam.start[:, None] - PARAMS.backlog_batches * self._duration
        changes = (beam.left > 0) * (1 + caution * (self._due[products, beam.left] >= near))
        changes[np.arange(len(changes)), beam.product] = 0
        holding = dates.sum(axis=1) - self._holding.mean() * ends
        return np.asarray(beam.cost + holding + changes @ self._cheapest)


def _select(beam: _Beam, estimate: Numbers, width: int) -> Counts:
    """The most promising rows. Of those that differ only in cost, the cheapest is kept."""
    ranked = np.argsort(estimate, kind="stable")[: PARAMS.candidates * width]
    states = np.column_stack(beam.rows(ranked)[:3])
    hashes = states @ np.random.default_rng(0).integers(1, 2**40, states.shape[1])
    return ranked[np.sort(np.unique(hashes, return_index=True)[1])[:width]]


def _output(mode: Mode) -> float:
    return sum(flow.amount + flow.fraction * mode.max_batch for flow in mode.outputs)


def _holding_cost(plant: Plant, mode: Mode) -> float:
    """What it costs to hold a full batch for one period."""
    priced = plant.objective in ("profit", "cost")
    return priced * plant.materials[mode.outputs[0].material].holding_cost * _output(mode)


def _due_dates(plant: Plant, mode: Mode) -> list[int]:
    """By when each full batch must end."""
    if not _output(mode):
        return []
    material = plant.materials[mode.outputs[0].material]
    orders = [order for order in plant.orders.values() if order.material == material.name]
    missing = -material.initial
    dates: list[int] = []
    for order in sorted(orders, key=lambda order: order.due):
        missing += order.amount
        batches = min(math.ceil(missing / _output(mode) - 1e-6), plant.periods + 1)
        dates += [order.due] * (batches - len(dates))
    return dates
