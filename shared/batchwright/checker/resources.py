"""Crews and utilities."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from batchwright.checker.audit import Audit, Series, Work, stretches
from batchwright.problem.wording import number


def check_resources(audit: Audit, works: Iterable[Work]) -> dict[str, Series]:
    """The load on each resource in each period."""
    plant = audit.plant
    loads = {name: np.zeros(plant.periods) for name in plant.resources}
    for work in works if loads else ():
        first, last = (min(max(point, 0), plant.periods) for point in (work.start, work.end))
        for resource, amount, per_size, *_ in work.recipe.uses:
            loads[resource][first:last] += amount + per_size * work.size
    for name, load in loads.items():
        capacity = np.array(plant.resources[name].capacity)
        for periods in stretches(load > capacity + audit.tolerance.relative * (1 + capacity)):
            worst = periods.start + int(np.argmax(load[periods] - capacity[periods]))
            message = (
                f"{name} is overloaded from {audit.time(periods.start)} to "
                f"{audit.time(periods.stop)}: {number(load[worst])} is in use, "
                f"and its capacity is {number(capacity[worst])}."
            )
            audit.flag("/batches", "resource_overloaded", message)
    return loads
