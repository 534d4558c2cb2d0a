"""Shelf life: first in, first out, so what is in stock is always what came last."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from batchwright.checker.audit import Audit, stretches
from batchwright.checker.stock import Level, Move
from batchwright.plant.model import Material
from batchwright.problem.errors import pointer
from batchwright.problem.wording import number


def check_shelf_life(audit: Audit, material: Material, level: Level, moves: Iterable[Move]) -> None:
    life, periods = material.shelf_life, audit.plant.periods
    if life is None:
        return
    # What is in stock after a point is still there at the next, so it must keep until then.
    fresh = np.zeros(periods)
    for last, amount in material.expiring:
        fresh[: max(last, 0)] += amount
    for point, amount in moves:
        if amount > 0:
            fresh[point : point + life] += amount
    expired = level.amount[:-1] - fresh
    for points in stretches(expired > level.noise[:-1]):
        way_out = "it may not be thrown away without a waste_cost"
        if material.waste_cost is not None:
            way_out = "it must be used, shipped or thrown away by then"
        message = (
            f"{number(expired[points.start])} of {material.name} is still in stock after "
            f"{audit.time(points.start)}, when its shelf life of {audit.length(life)} runs out: "
            f"{way_out}."
        )
        audit.flag(pointer("stock", material.name, points.start), "expired", message)
