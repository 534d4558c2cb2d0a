"""What a product's batches are worth, given when they come."""

from __future__ import annotations

import math
from typing import NamedTuple

from batchwright.plant.model import Mode, Order, Plant
from batchwright.search.campaigns.routes import Route

_REMEMBERED = 200_000


class Supply(NamedTuple):
    """Batches at a steady pace, in units of product."""

    first: int  # when the first is ready to ship
    every: int
    batches: int
    least: float
    most: float


class _Demand(NamedTuple):
    due: int
    earliest: int
    latest: int
    amount: float
    margin: float
    late_cost: float


class Market:
    def __init__(self, plant: Plant, route: Route, penalty: float) -> None:
        """`penalty` is for each unit that is required and missing."""
        material = plant.materials[route.product]
        priced = plant.objective in ("profit", "cost")
        self._holding = material.holding_cost if priced else 0.0
        self._unit_cost = _unit_cost(plant, route) if priced else 0.0
        end = plant.periods
        orders = [order for order in plant.orders.values() if order.material == route.product]
        demands = [self._demand(plant, order, penalty) for order in orders if order.amount]
        if kept := max(material.final_min, material.minimum):
            demands.append(_Demand(end, end, end, kept, penalty, 0.0))
        self.demands = sorted(demands)
        self.total = sum(demand.amount for demand in demands)
        worth = {"profit": material.price, "production": 1.0}.get(plant.objective, 0.0)
        self._surplus = _Demand(end, end, end, math.inf, worth - self._unit_cost, 0.0)
        chosen = [self._demand(plant, order, 0.0).margin for order in orders if not order.required]
        self.best_margin = max([0.0, self._surplus.margin, *chosen])  # of what is not required
        self._room = min(material.capacity, material.final_max) - kept
        self._stock = stock_on_hand(plant, route)
        self._known: dict[tuple[Supply, ...], float] = {}

    def worth(self, supplies: tuple[Supply, ...]) -> float:
        if (known := self._known.get(supplies)) is None:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            known = self._known[supplies] = self._reckon(supplies)
        return known

    def _demand(self, plant: Plant, order: Order, penalty: float) -> _Demand:
        price = {"profit": order.price, "production": 1.0}.get(plant.objective, 0.0)
        margin = price + order.short_cost - self._unit_cost
        if order.required:
            margin = max(margin, 0) + penalty + (self._holding + order.late_cost) * plant.periods
        return _Demand(
            order.due, order.earliest, order.latest, order.amount, margin, order.late_cost
        )

    def _reckon(self, supplies: tuple[Supply, ...]) -> float:
        lots = self._stock + [
            (first + every * index, least, most)
            for first, every, batches, least, most in supplies
            for index in range(batches)
        ]
        if not lots:
            return 0.0
        lots.sort()
        worth = self._ship(lots, self.demands)
        missing = self.total - sum([lot[2] for lot in lots])
        if missing > 0 and len(self.demands) > 1:
            worth = max(worth, self._ship(lots, self._without_worst(missing, lots[0][0])))
        return worth

    def _without_worst(self, missing: float, first: int) -> list[_Demand]:
        kept = []
        for demand in sorted(
            self.demands, key=lambda d: d.margin - d.late_cost * max(first - d.due, 0)
        ):
            if demand.amount > missing:
                kept.append(demand._replace(amount=demand.amount - missing) if missing else demand)
            missing = max(missing - demand.amount, 0)
        return sorted(kept)

    def _ship(self, lots: list[tuple[int, float, float]], demands: list[_Demand]) -> float:
        """First made, first shipped."""
        waiting = iter(
            [
                *demands,
                self._surplus._replace(amount=max(self._room, 0))
                if self._room < math.inf
                else self._surplus,
            ]
        )
        holding, worth, wanted = self._holding, 0.0, 0.0
        due = earliest = latest = 0
        margin = late_cost = 0.0
        for ready, least, left in lots:
            unused = left - least
            while left > 1e-9:
                rate = margin - (late_cost * (ready - due) if ready > due else 0.0)
                if ready < earliest:
                    rate -= holding * (earliest - ready)
                if wanted > 1e-9 and ready <= latest and rate > 0:
                    taken = wanted if wanted < left else left
                    worth, wanted, left = worth + taken * rate, wanted - taken, left - taken
                elif (demand := next(waiting, None)) is None:
                    wanted = 0.0
                    # A batch cannot shrink below its least size.
                    worth += min(
                        self._surplus.margin - holding * (self._surplus.due - ready), 0
                    ) * max(left - unused, 0)
                    break
                else:
                    due, earliest, latest, wanted, margin, late_cost = demand
        return worth


def _unit_cost(plant: Plant, route: Route) -> float:
    """Of a unit of product, but for the lead stage's cost per batch."""

    def per_size(mode: Mode, lead: bool) -> float:
        bought = sum(
            (flow.fraction + flow.amount / mode.max_batch)
            * (plant.materials[flow.material].purchase_price or 0)
            for flow in mode.inputs
        )
        return mode.variable_cost + bought + (0 if lead else mode.fixed_cost / mode.max_batch)

    return sum(
        min(per_size(mode, index == route.lead) for mode in stage.modes) / stage.product_per_size
        for index, stage in enumerate(route.stages)
    )


def stock_on_hand(plant: Plant, route: Route) -> list[tuple[int, float, float]]:
    """What needs no new lead batch: stock past the lead stage, receipts and pinned batches."""
    product = plant.materials[route.product]
    lots = [(point, amount) for point, amount in product.receipts.items()]
    for stage in route.stages[route.lead :]:
        mode = stage.modes[0]
        per_size = sum(
            f.fraction + f.amount / mode.max_batch
            for f in mode.outputs
            if f.material == stage.material
        )
        on_hand = plant.materials[stage.material].initial * stage.product_per_size / per_size
        lots.append((0 if stage.material == route.product else route.lag, on_hand))
    lead = route.stages[route.lead]
    modes = {(mode.unit, mode.task): mode for mode in lead.modes}
    for pin in plant.pins:
        if (pinned := modes.get((pin.unit, pin.task))) is not None:
            lots.append((pin.start + pinned.duration + route.lag, pin.size * lead.product_per_size))
    return [(point, 0.0, amount) for point, amount in lots if amount > 0]
