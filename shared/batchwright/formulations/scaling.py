"""How far a plant's largest batches and tanks lie above the amounts that matter in it.

A solver takes a millionth of a batch for none. If that millionth would fill an order, it proves
nonsense, unless it is told to be stricter.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from batchwright.plant.model import Plant
from batchwright.solvers.request import TOLERANCE

WIDEST = 1e8
_NOISE = 1e-4  # an amount below it is left over from rounding


class Spread(NamedTuple):
    ratio: float = 1.0
    holder: str = ""  # a task or a tank
    material: str = ""
    amount: float = 0.0

    @property
    def tolerance(self) -> float:
        return max(min(TOLERANCE, 0.01 / self.ratio), 0.01 / WIDEST)


def spread_of(plant: Plant) -> Spread:
    least = _least_amounts(plant)
    held = [
        (mode.task, flow.material, flow.fraction * mode.max_batch)
        for mode in plant.modes
        for flow in (*mode.inputs, *mode.outputs)
    ]
    held += [(t.name, name, t.capacity) for t in plant.tanks.values() for name in t.materials]
    spreads = (Spread(most / least[name], who, name, least[name]) for who, name, most in held)
    return max([Spread(), *spreads])


def _least_amounts(plant: Plant) -> dict[str, float]:
    made = {flow.material for mode in plant.modes for flow in mode.outputs}
    amounts = {name: [m.capacity, m.final_min, m.final_max] for name, m in plant.materials.items()}
    for order in plant.orders.values():
        amounts[order.material].append(order.amount)
    for name, material in plant.materials.items():
        if name not in made and material.purchase_price is None:
            amounts[name].append(material.initial + sum(material.receipts.values()))
    return {
        name: min(x for x in (*listed, math.inf) if x > _NOISE) for name, listed in amounts.items()
    }
