"""Crews and utilities serve no more than their capacity."""

from __future__ import annotations

import math

from batchwright.formulations.loads import resource_loads
from batchwright.formulations.model import Model


def add(model: Model) -> None:
    """In each period, the uses of the work under way add up to at most the capacity."""
    loads = resource_loads(model)
    points = model.scope.grid.points
    for (name, interval), load in loads.items():
        during = slice(points[interval], points[interval + 1])
        capacity = sum(model.plant.resources[name].capacity[during])
        if math.isfinite(capacity):
            spare = capacity - float(model.fixed.load[name][during].sum())
            model.add(load <= spare, name=("capacity", name, during.start))
