"""Bring late shipments forward. Where lateness is free, a solver may ship late for no reason."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from batchwright.checker import Verdict, replay
from batchwright.checker.audit import Series
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule, Shipment


def ship_promptly(plant: Plant, schedule: Schedule, verdict: Verdict) -> tuple[Schedule, Verdict]:
    """The same batches and objective, with each late shipment as soon as its stock allows."""
    spare = {
        name: level - _kept_back(plant, verdict, name) for name, level in verdict.stock.items()
    }
    amounts: dict[tuple[str, int], float] = {}
    for name, at, amount in sorted(
        schedule.shipments, key=lambda s: (plant.orders[s.order].due, s.at)
    ):
        order = plant.orders[name]
        first = max(order.due, order.earliest, plant.past.now if plant.past else 0)
        if first < at and not order.late_cost:
            waiting = spare[order.material][first:at]
            # What is spare from each point until the shipment can leave at that point.
            leaving = np.clip(np.minimum.accumulate(waiting[::-1])[::-1], 0, amount)
            noise = plant.widest_tolerance.of_material(order.material, amount)
            leaving[leaving <= noise] = 0
            leaving[leaving >= amount - noise] = amount
            if order.complete:
                leaving[leaving < amount] = 0
            waiting -= leaving
            for step in np.flatnonzero(parts := np.diff(leaving, prepend=0)).tolist():
                amounts[name, first + step] = amounts.get((name, first + step), 0) + float(
                    parts[step]
                )
            amount -= float(leaving[-1])
        if amount:
            amounts[name, at] = amounts.get((name, at), 0) + amount
    shipments = tuple(Shipment(*key, amount) for key, amount in amounts.items())
    if set(shipments) == set(schedule.shipments):
        return schedule, verdict
    prompter = replace(schedule, shipments=shipments)
    second = replay(plant, prompter)
    same_worth = abs(second.objective - verdict.objective) <= 1e-9 * (1 + abs(verdict.objective))
    return (prompter, second) if second.valid and same_worth else (schedule, verdict)


def _kept_back(plant: Plant, verdict: Verdict, name: str) -> Series:
    """The stock that cannot ship, or only at a cost."""
    material = plant.materials[name]
    least = np.maximum(material.minimum + verdict.held.get(name, 0), verdict.in_tanks.get(name, 0))
    return np.asarray(np.maximum(least, plant.weights.running_cost * material.safety_stock))
