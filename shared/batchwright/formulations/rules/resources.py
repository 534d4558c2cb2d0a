"""Crews and utilities."""

from __future__ import annotations

import math
from collections import defaultdict

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.solvers.program import Terms, scaled


def resource_loads(model: Model) -> dict[tuple[str, int], Terms]:
    """The use of each resource, summed over each interval of the clock."""
    loads: defaultdict[tuple[str, int], Terms] = defaultdict(list)
    for activity in model.activities:
        for use in activity.recipe.uses:
            load = activity.quantity(use.amount, use.per_size)
            for interval, periods in model.scope.clock.overlaps(activity.start, activity.end):
                loads[use.resource, interval] += scaled(load, periods)
    return loads


def limit_resources(model: Model, fixed: FixedPart) -> None:
    intervals = model.scope.clock.intervals
    for (name, interval), load in resource_loads(model).items():
        during = slice(*intervals[interval])
        capacity = sum(model.plant.resources[name].capacity[during])
        if math.isfinite(capacity):
            model.program.at_most(load, capacity - float(fixed.load[name][during].sum()))
