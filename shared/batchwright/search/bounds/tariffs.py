"""A bound on what a resource costs above the lowest price of each interval."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter, defaultdict

from batchwright.formulations.model import Model
from batchwright.plant.model import Resource, Unit
from batchwright.search.bounds.checkpoints import evenly
from batchwright.search.params import BOUNDS
from batchwright.solvers.program import Terms, minus, scaled


def charge_dear_periods(model: Model) -> None:
    """What a unit cannot use in an interval's cheap periods, it pays for at the next price."""
    plant, clock = model.plant, model.scope.clock
    if plant.objective not in ("profit", "cost"):
        return
    loads: defaultdict[tuple[str, int], defaultdict[Unit, Terms]]
    loads = defaultdict(lambda: defaultdict(list))
    for batch in model.all_batches:
        for use in () if batch.forced else batch.mode.uses:  # a pin may pass its mode's limits
            load = batch.quantity(use.amount, use.per_size)
            for interval, periods in clock.overlaps(batch.start, batch.end):
                loads[use.resource, interval][batch.lane.unit] += scaled(load, periods)
    intervals = clock.intervals
    for (name, interval), by_unit in loads.items():
        _fill_price_tiers(model, plant.resources[name], range(*intervals[interval]), by_unit)


def _fill_price_tiers(
    model: Model, resource: Resource, periods: range, loads: dict[Unit, Terms]
) -> None:
    program = model.program
    prices = evenly(sorted({resource.price[period] for period in periods}), BOUNDS.price_tiers)
    if len(prices) == 1:
        return
    tier_of = {period: bisect_right(prices, resource.price[period]) - 1 for period in periods}
    used: list[Terms] = [[] for _ in prices]
    for unit, load in loads.items():
        up = Counter(tier for period, tier in tier_of.items() if period not in unit.down)
        peak = _peak_use(unit, resource)
        for tier, terms in enumerate(used):
            terms.append((program.continuous(0, peak * up[tier]), 1.0))
        program.at_most(load + minus(terms[-1] for terms in used), 0)
    for tier, terms in enumerate(used):
        program.charge(terms, prices[tier] - prices[0])
        capacity = sum(resource.capacity[period] for period in periods if tier_of[period] == tier)
        if math.isfinite(capacity):
            program.at_most(terms, capacity)


def _peak_use(unit: Unit, resource: Resource) -> float:
    return unit.count * max(
        sum(
            u.amount + u.per_size * mode.max_batch for u in mode.uses if u.resource == resource.name
        )
        for mode in unit.modes.values()
    )
