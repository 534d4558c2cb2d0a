"""The limits on stock that facts may break, eased just so far that doing nothing keeps them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.plant.model import FixedFlow, Material, Plant, Tank
from batchwright.problem.rows import OVERFLOW

Series = NDArray[np.float64]


class Easing(NamedTuple):
    """A limit that gives way, and by how much."""

    material: str
    key: str  # in the problem
    amount: float


def ease(plant: Plant, now: int) -> tuple[Plant, list[Easing]]:
    """A plant from `now` on with its limits on stock eased, and the limits that gave way."""
    materials, tanks, flows = dict(plant.materials), dict(plant.tanks), list(plant.under_way)
    easings = []
    for name, material in plant.materials.items():
        moves = np.zeros(plant.periods + 1)
        for point, amount in material.receipts.items():
            moves[point] += amount
        noise = plant.widest_tolerance.of_material(name, float(abs(moves).max()))
        eased, lacking = _at_least(plant, material, moves, now)
        level = material.initial + np.cumsum(moves)
        inside = sum(tank.holds.get(name, 0.0) for tank in plant.tanks.values())
        excess = np.maximum(level - inside - material.capacity, 0.0)
        stale = _stale(material, level, moves)
        amounts = {
            "minimum": lacking,
            "capacity": 0.0 if material.waste_cost is not None else float(excess.max()),
            "final_max": 0.0 if material.waste_cost is not None else level[-1] - material.final_max,
            "shelf_life": 0.0 if material.waste_cost is not None else stale,
        }
        broken = {key: float(amount) for key, amount in amounts.items() if amount > noise}
        easings += [Easing(name, key, amount) for key, amount in broken.items()]
        materials[name] = eased if "minimum" in broken else material
        if "capacity" in broken:
            tank = OVERFLOW + name
            tanks[tank] = Tank(tank, broken["capacity"], (name,), (tank,), None, {})
            rises = np.diff(excess, prepend=0.0)
            flows += [
                FixedFlow(tank, name, int(p), float(rises[p])) for p in np.flatnonzero(rises > 0)
            ]
        if "final_max" in broken:
            materials[name] = replace(materials[name], final_max=float(level[-1]))
        if "shelf_life" in broken:
            lots = (*material.expiring, (plant.periods, stale))
            materials[name] = replace(materials[name], expiring=lots)
    return replace(plant, materials=materials, tanks=tanks, under_way=tuple(flows)), easings


def _at_least(plant: Plant, material: Material, moves: Series, now: int) -> tuple[Material, float]:
    """The minimum falls to what is there. What work under way lacks is added to `moves`."""
    free = material.initial + np.cumsum(moves)
    for flow in plant.under_way:
        if flow.material == material.name and flow.release:
            free[flow.at : flow.release] -= flow.amount
    if material.purchase_price is not None:
        free[material.purchases_from :] = np.inf
    lowest = float(free[now:].min())
    found = np.diff(np.maximum.accumulate(np.maximum(-free, 0.0)), prepend=0.0)
    moves += found
    receipts = {int(point): float(moves[point]) for point in np.flatnonzero(moves)}
    minimum = min(material.minimum, max(lowest, 0.0))
    return replace(material, minimum=minimum, receipts=receipts), material.minimum - lowest


def _stale(material: Material, level: Series, moves: Series) -> float:
    """The most that is in stock past its shelf life, if nothing draws on it."""
    if material.shelf_life is None:
        return 0.0
    arrived = np.cumsum(np.maximum(moves, 0.0))
    earlier = np.concatenate((np.zeros(material.shelf_life), arrived))[: len(arrived)]
    initial = np.zeros(len(level))
    for last, amount in material.expiring:
        initial[: max(last, 0)] += amount
    return float((level - (arrived - earlier) - initial)[:-1].max())
