"""Each objective as weights on what a schedule earns, costs and takes."""

from __future__ import annotations

from typing import NamedTuple

from batchwright.problem.model import Objective


class Weights(NamedTuple):
    """How much each of a schedule's totals counts in the objective: 1, or 0 for not at all.

    A search minimises the weighted costs and counts, less the weighted `revenue` and `production`.
    """

    revenue: float = 0.0  # final stock and shipments, at their prices
    production: float = 0.0  # what batches put out of the plant's products
    running_cost: float = 0.0  # batches, purchases, resources, holding, waste and safety stock
    order_cost: float = 0.0  # each order's `late_cost` and `short_cost`
    cleaning_cost: float = 0.0
    cleaning_time: float = 0.0  # in the problem's time unit
    makespan: float = 0.0  # in the problem's time unit
    batches: float = 0.0

    @property
    def maximises(self) -> bool:
        """Whether the objective is reported as a gain, the negative of what a search minimises."""
        return bool(self.revenue or self.production)


WEIGHTS: dict[Objective, Weights] = {
    "profit": Weights(revenue=1.0, running_cost=1.0, order_cost=1.0, cleaning_cost=1.0),
    "cost": Weights(running_cost=1.0, order_cost=1.0, cleaning_cost=1.0),
    "production": Weights(production=1.0),
    "makespan": Weights(makespan=1.0),
    "batches": Weights(batches=1.0),
    "changeover_cost": Weights(cleaning_cost=1.0),
    "changeover_time": Weights(cleaning_time=1.0),
    "lateness": Weights(order_cost=1.0),  # priorities become late and short costs
}
