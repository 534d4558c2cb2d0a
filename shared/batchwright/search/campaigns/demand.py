"""What is wanted of a lead stage, in its own batch sizes and by the ends of its batches."""

from __future__ import annotations

import math
from typing import NamedTuple

from batchwright.plant.model import Mode, Plant
from batchwright.search.campaigns.routes import Outlet, Route, made_per_size


class Demand(NamedTuple):
    due: int
    earliest: int
    latest: int
    amount: float
    margin: float
    late_cost: float
    holding_cost: float
    required: bool


class Lot(NamedTuple):
    ready: int
    least: float
    most: float


def demands_on(plant: Plant, route: Route) -> list[Demand]:
    """In order of date. What is in stock goes to the earliest."""
    demands = []
    for outlet in route.outlets:
        stock = _stock_past_lead(plant, outlet)
        for demand in sorted(_stated(plant, outlet)):
            wanted = demand.amount
            for index, (ready, amount) in enumerate(stock):
                taken = min(amount, wanted) if ready <= demand.due else 0.0
                wanted, stock[index] = wanted - taken, (ready, amount - taken)
            if wanted > 1e-9:
                demands.append(_at_lead(outlet, demand._replace(amount=wanted)))
    return sorted(demands)


def surplus_of(plant: Plant, route: Route) -> Demand:
    """The best that can be done with what no order takes."""

    def kept(outlet: Outlet) -> Demand:
        material = plant.materials[outlet.product]
        room = min(material.capacity, material.final_max) - max(
            material.final_min, material.minimum
        )
        return _at_lead(outlet, _at_horizon(plant, outlet, max(room, 0), required=False))

    return max(map(kept, route.outlets), key=lambda demand: demand.margin)


def lots_on_hand(plant: Plant, route: Route) -> list[Lot]:
    """What needs no new lead batch: the stage's own stock, and its pinned batches."""
    lead = route.outlets[0].lead
    material, per_size = plant.materials[lead.material], made_per_size(lead.modes[0], lead.material)
    lots = [(0, material.initial), *material.receipts.items()]
    lots = [(point, amount / per_size) for point, amount in lots]
    modes = {(mode.unit, mode.task): mode for mode in lead.modes}
    for pin in plant.pins:
        if mode := modes.get((pin.unit, pin.task)):
            lots.append((pin.start + mode.duration, pin.size))
    return [Lot(point, 0.0, amount) for point, amount in lots if amount > 0]


def _stated(plant: Plant, outlet: Outlet) -> list[Demand]:
    material = plant.materials[outlet.product]
    pause_point = _at_horizon(
        plant, outlet, max(material.final_min, material.minimum), required=True
    )
    demands = [pause_point]
    for order in plant.orders.values():
        if order.material == outlet.product:
            margin = _worth(plant, order.price) + order.short_cost - _unit_cost(plant, outlet)
            dates = order.due, order.earliest, order.latest
            costs = margin, order.late_cost, pause_point.holding_cost
            demands.append(Demand(*dates, order.amount, *costs, order.required))
    return demands


def _at_horizon(plant: Plant, outlet: Outlet, amount: float, *, required: bool) -> Demand:
    material, end = plant.materials[outlet.product], plant.periods
    margin = _worth(plant, material.price) - _unit_cost(plant, outlet)
    holding = material.holding_cost if plant.objective in ("profit", "cost") else 0.0
    return Demand(end, end, end, amount, margin, 0.0, holding, required)


def _at_lead(outlet: Outlet, demand: Demand) -> Demand:
    lag, per_size = outlet.lag, outlet.lead.product_per_size
    due, earliest, latest, amount, margin, late_cost, holding_cost, required = demand
    rates = margin * per_size, late_cost * per_size, holding_cost * per_size
    return Demand(due - lag, earliest - lag, latest - lag, amount / per_size, *rates, required)


def _worth(plant: Plant, price: float) -> float:
    return {"profit": price, "production": 1.0}.get(plant.objective, 0.0)


def _unit_cost(plant: Plant, outlet: Outlet) -> float:
    """Of a unit of product, but for the lead stage's cost per batch."""

    def per_size(mode: Mode, lead: bool) -> float:
        bought = math.fsum(
            (flow.fraction + flow.amount / mode.max_batch) * price
            for flow in mode.inputs
            if (price := plant.materials[flow.material].purchase_price)
        )
        return mode.variable_cost + bought + (0 if lead else mode.fixed_cost / mode.max_batch)

    if plant.objective not in ("profit", "cost"):
        return 0.0
    return sum(
        min(per_size(mode, stage is outlet.lead) for mode in stage.modes) / stage.product_per_size
        for stage in (*outlet.earlier, outlet.lead, *outlet.later)
    )


def _stock_past_lead(plant: Plant, outlet: Outlet) -> list[tuple[int, float]]:
    """When it can ship, and how much product it makes."""
    stock = []
    for stage in outlet.later:
        material = plant.materials[stage.material]
        product = stage.product_per_size / made_per_size(stage.modes[0], stage.material)
        wait = 0 if stage.material == outlet.product else outlet.lag
        lots = [(0, material.initial), *material.receipts.items()]
        stock += [(point + wait, amount * product) for point, amount in lots if amount]
    return sorted(stock)
