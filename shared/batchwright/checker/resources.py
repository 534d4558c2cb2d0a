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
    if not loads:
        return loads
    for work in works:
        for resource, first, last, amount in work.loads():
            loads[resource][max(first, 0) : max(last, 0)] += amount
    for name, load in loads.items():
        capacity = np.array(plant.resources[name].capacity)
        for periods in stretches(load > capacity + audit.tolerance.relative * (1 + capacity)):
            worst = periods.start + int(np.argmax(load[periods] - capacity[periods]))
            message = (
                f"{name} is overloaded from {audit.time(periods.start)} to "
                f"{audit.time(periods.stop)}: {number(load[worst])} is in use, "
                f"and its capacity is {number(capacity[worst])}."
            )
            if (calendar := plant.resources[name].calendar) and not capacity[worst]:
                message += f" It follows the calendar {calendar}."
            audit.flag("/batches", "resource_overloaded", message)
    return loads
