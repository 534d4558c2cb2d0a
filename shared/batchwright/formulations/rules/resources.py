"""Crews and utilities."""

from __future__ import annotations

import math
from collections import defaultdict

from batchwright.formulations.decisions import Decisions
from batchwright.formulations.fixed import FixedPart
from batchwright.solvers.program import Terms, scaled


def resource_loads(decisions: Decisions) -> dict[tuple[str, int], Terms]:
    """The use of each resource, summed over each interval of the clock."""
    loads: defaultdict[tuple[str, int], Terms] = defaultdict(list)
    for activity in decisions.activities:
        for use in activity.recipe.uses:
            load = activity.quantity(use.amount, use.per_size)
            for interval, periods in decisions.scope.clock.overlaps(activity.start, activity.end):
                loads[use.resource, interval] += scaled(load, periods)
    return loads


def limit_resources(decisions: Decisions, fixed: FixedPart) -> None:
    intervals = decisions.scope.clock.intervals
    for (name, interval), load in resource_loads(decisions).items():
        during = slice(*intervals[interval])
        capacity = sum(decisions.plant.resources[name].capacity[during])
        if math.isfinite(capacity):
            decisions.program.at_most(load, capacity - float(fixed.load[name][during].sum()))
