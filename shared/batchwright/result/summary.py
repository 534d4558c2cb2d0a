"""How each order fared, and the totals."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict
from typing import NamedTuple

from batchwright.checker import Verdict
from batchwright.plant.model import Order, Plant
from batchwright.problem.model import JSON
from batchwright.result.figures import figure
from batchwright.schedule import Schedule


class Delivery(NamedTuple):
    """How one order fared: how much shipped, how much is short, and how late it is."""

    order: Order
    shipped: float
    on_time: float
    short: float
    late_by: int  # periods


def deliveries(plant: Plant, schedule: Schedule) -> list[Delivery]:
    parts = defaultdict(list)
    for name, at, amount in schedule.shipments:
        parts[name].append((at, amount))
    found = []
    for name, order in plant.orders.items():
        noise = plant.widest_tolerance.of_material(order.material, order.amount)
        shipped = sum(amount for _, amount in parts[name])
        on_time = sum(amount for at, amount in parts[name] if at <= order.due)
        last = max((at for at, amount in parts[name] if amount > noise), default=order.due)
        short = 0.0 if order.optional or order.amount - shipped <= noise else order.amount - shipped
        found.append(Delivery(order, shipped, on_time, short, max(last - order.due, 0)))
    return found


def utilisation(plant: Plant, verdict: Verdict) -> dict[str, float]:
    """The share of each unit's time, open and not down, that batches and cleanings take."""
    busy: dict[str, int] = defaultdict(int)
    for work in verdict.works:
        periods = range(max(work.start, 0), min(work.end, plant.periods))
        busy[work.unit] += len(periods) - len(plant.units[work.unit].closed.intersection(periods))
    shares = {}
    for name, unit in plant.units.items():
        lost = sum(period >= 0 for period in unit.down | unit.closed)
        shares[name] = figure(busy[name] / max(unit.count * (plant.periods - lost), 1))
    return shares


def totals(plant: Plant, verdict: Verdict) -> JSON:
    sums = verdict.totals
    # Each run is credited with no more than the least that its change would otherwise take.
    spared = [run.change.cleanings for run in verdict.quality_runs if run.change.cleanings]
    figures = {
        "revenue": sums.revenue,
        "cost": sums.cost,
        **asdict(sums),
        "cleanings_avoided": len(verdict.quality_runs),
        "cleaning_time_saved": plant.step * sum(min(w.duration for w in ways) for ways in spared),
        "cleaning_cost_saved": sum(min(way.cost for way in ways) for ways in spared),
    }
    if plant.objective != "lateness":
        del figures["lateness"]
    rounded = {key: figure(value) for key, value in figures.items()}
    rounded["production"] = figure(sums.production, sums.production)
    return {**rounded, "utilisation": utilisation(plant, verdict)}
