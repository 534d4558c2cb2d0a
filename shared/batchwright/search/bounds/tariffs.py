"""A bound on what a resource costs above the lowest price of each interval."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter, defaultdict

from batchwright.formulations.loads import idle_periods, uses_by_interval
from batchwright.formulations.model import Model
from batchwright.plant.model import Resource, Unit
from batchwright.search.bounds.checkpoints import evenly
from batchwright.search.params import BOUNDS
from batchwright.solvers.algebra import Sum, total


def price_dear_periods(model: Model) -> None:
    """What a unit cannot use in an interval's cheap periods, it pays for at the next price."""
    plant, grid = model.plant, model.scope.grid
    if not plant.weights.running_cost:
        return
    loads: defaultdict[tuple[str, int], defaultdict[Unit, Sum]]
    loads = defaultdict(lambda: defaultdict(Sum))
    for batch in model.all_batches:
        if not batch.slot.forced:  # a pin may pass its mode's limits
            for use, interval, periods in uses_by_interval(grid, batch):
                load = batch.quantity(periods * use.amount, periods * use.per_size)
                loads[use.resource, interval][batch.copy.unit] += load
    intervals = grid.intervals
    for (name, interval), by_unit in loads.items():
        _fill_price_tiers(model, plant.resources[name], range(*intervals[interval]), by_unit)


def _fill_price_tiers(
    model: Model, resource: Resource, periods: range, loads: dict[Unit, Sum]
) -> None:
    prices = evenly(sorted({resource.price[period] for period in periods}), BOUNDS.price_tiers)
    if len(prices) == 1:
        return
    where = (resource.name, periods.start)
    tier_of = {period: bisect_right(prices, resource.price[period]) - 1 for period in periods}
    used = [Sum() for _ in prices]
    for unit, load in loads.items():
        # A batch that waits through closed time goes on using its resources.
        waits = any(mode.max_wait and mode.uses for mode in unit.modes.values())
        idle = unit.down if waits else idle_periods(unit)
        lengths = Counter(tier for period, tier in tier_of.items() if period not in idle)
        peak = _peak_use(unit, resource)
        shares = [model.continuous(0, peak * lengths[tier]) for tier in range(len(prices))]
        model.add(load <= total(shares), name=("used_in_some_tier", where, unit.name))
        for tier, share in enumerate(shares):
            used[tier] += share
    for tier, load in enumerate(used):
        model.add_objective_term((prices[tier] - prices[0]) * load)
        capacity = sum(resource.capacity[period] for period in periods if tier_of[period] == tier)
        if math.isfinite(capacity):
            model.add(load <= capacity, name=("tier_capacity", where, tier))


def _peak_use(unit: Unit, resource: Resource) -> float:
    return unit.count * max(
        sum(
            u.amount + u.per_size * mode.max_batch for u in mode.uses if u.resource == resource.name
        )
        for mode in unit.modes.values()
    )
