"""Buy and throw away only what the schedule needs, even where the objective does not care."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batchwright.checker.audit import Work
from batchwright.checker.stock import Move, stock_moves
from batchwright.finishing.judge import Judge
from batchwright.plant.model import Material
from batchwright.schedule import Disposal, Purchase, Schedule

_NOTICEABLE = 1e-6  # of what is bought and thrown away


class MaterialExchanges(NamedTuple):
    """The purchases and disposals of one material."""

    material: str
    purchases: list[Purchase]
    disposals: list[Disposal]

    @property
    def total(self) -> float:
        return sum(row.amount for row in self.purchases) + sum(row.amount for row in self.disposals)


def trim_supplies(judge: Judge, until: float) -> None:
    """Try the leaner supplies of all materials at once, and failing that of each alone."""
    schedule = judge.schedule
    names = [name for name, *_ in (*schedule.purchases, *schedule.disposals)]
    leaner = []
    for old, new in _replanned(judge, judge.verdict.works, names):
        if time.monotonic() >= until:
            return
        if new.total < old.total * (1 - _NOTICEABLE):
            leaner.append(new)
    if leaner and not judge.accepts(_with(schedule, leaner)) and len(leaner) > 1:
        for supplies in leaner:
            if time.monotonic() < until:
                judge.accepts(_with(judge.schedule, [supplies]))


def supplied_without(judge: Judge, schedule: Schedule, dropped: Work) -> Schedule:
    """`schedule`, which lacks one of the judge's batches, with the supplies that it then needs."""
    works = [work for work in judge.verdict.works if work is not dropped]
    names = [material for material, _, _ in dropped.flows()]
    return _with(schedule, [new for _, new in _replanned(judge, works, names)])


def _replanned(
    judge: Judge, works: Sequence[Work], names: Sequence[str]
) -> Iterator[tuple[MaterialExchanges, MaterialExchanges]]:
    """For each material, its supplies as they are, and the least that these works need."""
    if not names:
        return
    plant, schedule = judge.plant, judge.schedule
    old = {name: MaterialExchanges(name, [], []) for name in plant.materials}
    for purchase in schedule.purchases:
        old[purchase.material].purchases.append(purchase)
    for disposal in schedule.disposals:
        old[disposal.material].disposals.append(disposal)
    moves = stock_moves(plant, works, replace(schedule, purchases=(), disposals=()))
    for name in dict.fromkeys(names):
        yield old[name], _just_in_time(judge, plant.materials[name], old[name], moves[name])


def _with(schedule: Schedule, changed: list[MaterialExchanges]) -> Schedule:
    names = {supplies.material for supplies in changed}
    purchases = [row for row in schedule.purchases if row.material not in names]
    disposals = [row for row in schedule.disposals if row.material not in names]
    for supplies in changed:
        purchases += supplies.purchases
        disposals += supplies.disposals
    return replace(schedule, purchases=tuple(purchases), disposals=tuple(disposals))


def _just_in_time(
    judge: Judge, material: Material, old: MaterialExchanges, moves: list[Move]
) -> MaterialExchanges:
    """Buy what is lacking as it is needed, and throw away what expires or has no room."""
    plant, verdict, name = judge.plant, judge.verdict, material.name
    now, last = plant.past.now if plant.past else 0, plant.periods
    new = MaterialExchanges(
        name,
        [row for row in old.purchases if row.at < material.purchases_from],
        [row for row in old.disposals if row.at < now],
    )
    arriving, change = np.zeros(last + 1), np.zeros(last + 1)
    settled = [(row.at, row.amount) for row in new.purchases]
    for point, amount in (*moves, *settled, *((row.at, -row.amount) for row in new.disposals)):
        arriving[point] += max(amount, 0)
        change[point] += amount
    in_tanks = verdict.in_tanks.get(name, np.zeros(last + 1))
    least = np.maximum(material.minimum + verdict.held.get(name, 0), in_tanks)
    if plant.weights.running_cost:  # as much of the safety stock as was kept
        least = np.maximum(least, np.minimum(verdict.stock[name], material.safety_stock))
    most = material.capacity + in_tanks
    least[-1], most[-1] = max(least[-1], material.final_min), min(most[-1], material.final_max)
    noise = plant.tolerance.of_material(name) / 10
    level, lots = material.initial, deque(material.expiring)  # last point of use, and amount
    fresh = sum(amount for _, amount in lots)
    rows = zip(arriving.tolist(), change.tolist(), least.tolist(), most.tolist(), strict=True)
    for point, (arrives, net, low, high) in enumerate(rows):
        level += net
        if level < low - noise and point >= material.purchases_from:
            bought = max(low - level, material.min_purchase)
            new.purchases.append(Purchase(name, point, bought))
            level, arrives = level + bought, arrives + bought
        if material.shelf_life is not None and point < last:
            lots.append((point + material.shelf_life, arrives))
            fresh += arrives
            while lots and lots[0][0] <= point:
                fresh -= lots.popleft()[1]
            high = min(high, max(fresh, 0))
        if level > high + noise and point >= now:
            new.disposals.append(Disposal(name, point, level - high))
            level = high
    return new
