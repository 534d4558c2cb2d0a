"""The stock of each material at every point, and its limits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchwright.checker.audit import Audit, Series, Work, stretches
from batchwright.checker.changeovers import QualityRun
from batchwright.plant.model import Material, Plant
from batchwright.problem.errors import pointer
from batchwright.problem.wording import number
from batchwright.schedule import Schedule, Shipment

Move = tuple[int, float]  # a point and an amount


class Level(NamedTuple):
    """An amount at every point."""

    amount: Series
    noise: Series  # how far the amount may be off through no fault of the schedule


def follow(audit: Audit, material: str, opening: float, moves: Iterable[Move]) -> Level:
    """The level after each point's netting. Its noise is that of the largest move so far."""
    periods, tolerance = audit.plant.periods, audit.tolerance
    table = np.array([(0, 0.0), *(move for move in moves if move[0] <= periods)])
    points, amounts = table[:, 0].astype(np.intp), table[:, 1]
    largest = np.zeros(periods + 1)
    np.maximum.at(largest, points, np.abs(amounts))
    level = opening + np.cumsum(np.bincount(points, amounts, periods + 1), dtype=np.float64)
    # Floats and rounded amounts add a little with every move.
    drift = tolerance.relative / 1000 * np.cumsum(largest) + 1e-12 * opening
    noise = tolerance.of_material(material) + tolerance.relative * np.maximum.accumulate(largest)
    return Level(level, noise + drift)


def stock_moves(plant: Plant, works: Iterable[Work], booked: Schedule) -> dict[str, list[Move]]:
    """All that enters and leaves the stock of each material."""
    moves: dict[str, list[Move]] = {m.name: [*m.receipts.items()] for m in plant.materials.values()}
    for work in works:
        for material, point, amount in work.flows():
            moves[material].append((point, amount))
    for order, point, amount in booked.shipments:
        moves[plant.orders[order].material].append((point, -amount))
    for material, point, amount in booked.purchases:
        moves[material].append((point, amount))
    for material, point, amount in booked.disposals:
        moves[material].append((point, -amount))
    return moves


def held_stock(plant: Plant, runs: Iterable[QualityRun]) -> dict[str, Series]:
    held: dict[str, Series] = defaultdict(lambda: np.zeros(plant.periods + 1))
    for flow in plant.under_way:
        if flow.amount > 0 and flow.release > flow.at:
            held[flow.material][flow.at : flow.release] += flow.amount
    for run in runs:
        if not run.quality.hold:
            continue
        for batch in run.batches:
            for material, point, amount in batch.flows():
                if amount > 0:
                    held[material][point : max(run.batches[-1].end, 0)] += amount
    return dict(held)


class Draws:
    """The rows that take each material at each point, worked out only if one runs short."""

    def __init__(self, audit: Audit, works: Iterable[Work], shipments: Iterable[Shipment]) -> None:
        self._audit, self._works, self._shipments = audit, works, shipments

    @cached_property
    def _largest(self) -> dict[tuple[str, int], tuple[float, str, Work | Shipment]]:
        orders = self._audit.plant.orders
        draws: list[tuple[str, int, float, str, Work | Shipment]] = [
            (material, point, -amount, work.path, work)
            for work in self._works
            for material, point, amount in work.flows()
        ]
        for index, row in enumerate(self._shipments):
            if order := orders.get(row.order):
                draws.append((order.material, row.at, row.amount, f"/shipments/{index}", row))
        draws.sort(key=lambda draw: draw[2])
        return {draw[:2]: draw[2:] for draw in draws if draw[2] > 0}

    def blame(self, material: str, point: int) -> tuple[str | None, str]:
        """The path of the largest draw at a point, and a sentence about it."""
        if (material, point) not in self._largest:
            return None, ""
        amount, path, row = self._largest[material, point]
        if isinstance(row, Work):
            return path, f" {number(amount)} is drawn by {self._audit.name(row)}."
        return path, f" Order {row.order} ships {number(amount)} at {self._audit.time(point)}."


def check_stock(
    audit: Audit,
    draws: Draws,
    stock: Mapping[str, Level],
    held: Mapping[str, Series],
    in_tanks: Mapping[str, Series],
) -> None:
    for name, level in stock.items():
        material = audit.plant.materials[name]
        _check_least(audit, draws, material, level, held.get(name))
        _check_storage(audit, material, level, in_tanks.get(name))
        left, noise = float(level.amount[-1]), float(level.noise[-1])
        ends = f"{name} ends at {number(left)}"
        if material.final_min and left < material.final_min - noise:
            message = f"{ends}, below its final_min of {number(material.final_min)}."
            audit.flag(pointer("stock", name), "final_stock", message)
        if left > material.final_max + noise:
            message = f"{ends}, above its final_max of {number(material.final_max)}."
            audit.flag(pointer("stock", name), "final_stock", message)


def _check_least(
    audit: Audit, draws: Draws, material: Material, level: Level, held: Series | None
) -> None:
    name, least = material.name, material.minimum
    low = ~(level.amount >= least - level.noise)
    for points in stretches(low):
        fault = f"is below its minimum of {number(least)}" if least else "runs out"
        lowest = level.amount[points].min()
        row, drawn = draws.blame(name, points.start)
        message = (
            f"{name} {fault} {audit.during(points)}: the stock falls to {number(lowest)}.{drawn}"
        )
        if material.purchase_price is not None:
            message += (
                " Purchases do not follow a batch: under purchases, move or add "
                f"{number(least - lowest)} to {audit.time(points.start)}."
            )
        audit.flag(pointer("stock", name, points.start), "stock_too_low", message, row)
    if held is not None:
        lacking = least + held - level.amount
        for points in stretches((lacking > level.noise) & ~low):
            message = (
                f"{audit.during(points)}, {number(lacking[points].max())} of {name} is used or "
                "counted on while a quality run still holds it."
            )
            row = draws.blame(name, points.start)[0]
            audit.flag(pointer("stock", name, points.start), "held_stock_used", message, row)


def _check_storage(audit: Audit, material: Material, level: Level, inside: Series | None) -> None:
    name = material.name
    outside = level.amount if inside is None else level.amount - inside
    for points in stretches(outside > material.capacity + level.noise):
        message = (
            f"{name} is above its capacity of {number(material.capacity)} {audit.during(points)}: "
            f"the stock{'' if inside is None else ' outside tanks'} reaches "
            f"{number(outside[points].max())}."
        )
        audit.flag(pointer("stock", name, points.start), "stock_too_high", message)
    if inside is not None:
        for points in stretches((outside < -level.noise) & (inside > level.noise)):
            message = (
                f"{audit.during(points)}, the tanks hold {number(-outside[points].min())} more of "
                f"{name} than the plant has. A transfer out of a tank is missing."
            )
            audit.flag(pointer("stock", name, points.start), "tank_above_stock", message)
