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
    key: str  # of the material, or "hold" for that of a quality run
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
        holds = [flow for flow in flows if flow.material == name and flow.release]
        if holds and _lowest(material, moves, holds, now) < -noise:  # what has begun draws on it
            flows, holds = [flow for flow in flows if flow not in holds], []
            easings.append(Easing(name, "hold", 0.0))
        lowest = _lowest(material, moves, holds, now)
        eased = _at_least(material, moves, max(lowest, 0.0))
        level = material.initial + np.cumsum(moves)
        inside = sum(tank.holds.get(name, 0.0) for tank in plant.tanks.values())
        excess = np.maximum(level - inside - material.capacity, 0.0)
        stale = _stale(material, level, moves)
        amounts = {
            "minimum": material.minimum - max(lowest, 0.0),
            "initial": -lowest,
            "capacity": 0.0 if material.waste_cost is not None else float(excess.max()),
            "final_max": 0.0 if material.waste_cost is not None else level[-1] - material.final_max,
            "shelf_life": 0.0 if material.waste_cost is not None else stale,
        }
        broken = {key: float(amount) for key, amount in amounts.items() if amount > noise}
        easings += [Easing(name, key, amount) for key, amount in broken.items()]
        materials[name] = eased if broken.keys() & {"minimum", "initial"} else material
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


def _unbought(material: Material, moves: Series) -> Series:
    """The stock at each point at which nothing can be bought yet."""
    level = material.initial + np.cumsum(moves)
    if material.purchase_price is not None:
        level[material.purchases_from :] = np.inf
    return level


def _lowest(material: Material, moves: Series, holds: list[FixedFlow], now: int) -> float:
    free = _unbought(material, moves)
    for flow in holds:
        free[flow.at : flow.release] -= flow.amount
    return float(free[now:].min())


def _at_least(material: Material, moves: Series, lowest: float) -> Material:
    """The minimum falls to what is there. What work under way lacks is added to `moves`."""
    lacking = np.maximum.accumulate(np.maximum(-_unbought(material, moves), 0.0))
    moves += np.diff(lacking, prepend=0.0)
    receipts = {int(point): float(moves[point]) for point in np.flatnonzero(moves)}
    return replace(material, minimum=min(material.minimum, lowest), receipts=receipts)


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
