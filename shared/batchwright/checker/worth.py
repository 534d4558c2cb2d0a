"""What a schedule earns and costs, and its value under each objective."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from batchwright.checker.audit import Series, Work
from batchwright.checker.past import moved_batches
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.schedule import Schedule


@dataclass(frozen=True)
class Totals:
    """What a schedule earns, costs and takes."""

    revenue: float
    batch_cost: float
    cleaning_cost: float
    purchase_cost: float
    resource_cost: float
    late_cost: float
    short_cost: float
    holding_cost: float
    move_cost: float
    production: float
    makespan: float
    batches: int
    cleaning_time: float
    waste_cost: float = 0.0
    safety_cost: float = 0.0
    lateness: float = 0.0  # under that objective only, where late and short orders cost no money

    @property
    def cost(self) -> float:
        """The cost of running the plant. `move_cost` steers a replan, and is not money spent."""
        running = self.batch_cost + self.cleaning_cost + self.purchase_cost + self.resource_cost
        stock = self.holding_cost + self.waste_cost + self.safety_cost
        return running + self.late_cost + self.short_cost + stock

    def objective(self, plant: Plant) -> float:
        value = {
            "profit": self.revenue - self.cost,
            "cost": self.cost,
            "production": self.production,
            "makespan": self.makespan,
            "batches": self.batches,
            "changeover_cost": self.cleaning_cost,
            "changeover_time": self.cleaning_time,
            "lateness": self.lateness,
        }[plant.objective]
        return value - self.move_cost if plant.maximises else value + self.move_cost


def add_up(
    plant: Plant,
    booked: Schedule,
    works: Sequence[Work],
    stock: Mapping[str, Series],
    loads: Mapping[str, Series],
) -> Totals:
    materials, orders, products = plant.materials, plant.orders, plant.products
    batches = [(work, work.recipe) for work in works if isinstance(work.recipe, Mode)]
    cleanings = [work.recipe for work in works if isinstance(work.recipe, Cleaning)]
    shipments = [(orders[name], at, amount) for name, at, amount in booked.shipments]
    unshipped = {name: order.amount for name, order in orders.items()}
    for order, _, amount in shipments:
        unshipped[order.name] -= amount
    late = sum(o.late_cost * max(at - o.due, 0) * amount for o, at, amount in shipments)
    short = sum(orders[name].short_cost * max(rest, 0) for name, rest in unshipped.items())
    in_money = plant.objective != "lateness"
    return Totals(
        revenue=sum(m.price * float(stock[name][-1]) for name, m in materials.items())
        + sum(order.price * amount for order, _, amount in shipments),
        batch_cost=sum(m.fixed_cost + m.variable_cost * b.size for b, m in batches if b.start >= 0),
        cleaning_cost=sum(cleaning.cost for cleaning in cleanings),
        purchase_cost=sum(
            (materials[name].purchase_price or 0) * amount for name, _, amount in booked.purchases
        ),
        resource_cost=sum(float(np.dot(plant.resources[n].price, loads[n])) for n in loads),
        late_cost=late if in_money else 0.0,
        short_cost=short if in_money else 0.0,
        holding_cost=sum(m.holding_cost * float(stock[n][:-1].sum()) for n, m in materials.items()),
        move_cost=plant.past.move_cost * moved_batches(booked, plant.past) if plant.past else 0.0,
        production=sum(
            amount
            for batch, _ in batches
            for material, _, amount in batch.flows()
            if amount > 0 and material in products
        ),
        makespan=max((batch.end for batch, _ in batches), default=0) * plant.step,
        batches=len(batches),
        cleaning_time=sum(cleaning.duration for cleaning in cleanings) * plant.step,
        waste_cost=sum(
            (materials[n].waste_cost or 0) * amount for n, _, amount in booked.disposals
        ),
        safety_cost=sum(
            m.safety_cost * float(np.maximum(m.safety_stock - stock[name][:-1], 0).sum())
            for name, m in materials.items()
            if m.safety_cost
        ),
        lateness=0.0 if in_money else late + short,
    )
