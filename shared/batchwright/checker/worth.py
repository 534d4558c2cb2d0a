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

    @property
    def cost(self) -> float:
        """Of running the plant. `move_cost` steers a replan, and is not money spent."""
        running = self.batch_cost + self.cleaning_cost + self.purchase_cost + self.resource_cost
        return running + self.late_cost + self.short_cost + self.holding_cost

    def objective(self, plant: Plant) -> float:
        value = {
            "profit": self.revenue - self.cost,
            "cost": self.cost,
            "production": self.production,
            "makespan": self.makespan,
            "batches": self.batches,
            "changeover_cost": self.cleaning_cost,
            "changeover_time": self.cleaning_time,
            "lateness": self.late_cost + self.short_cost,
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
    return Totals(
        revenue=sum(m.price * float(stock[name][-1]) for name, m in materials.items())
        + sum(order.price * amount for order, _, amount in shipments),
        batch_cost=sum(m.fixed_cost + m.variable_cost * b.size for b, m in batches if b.start >= 0),
        cleaning_cost=sum(cleaning.cost for cleaning in cleanings),
        purchase_cost=sum(
            (materials[name].purchase_price or 0) * amount for name, _, amount in booked.purchases
        ),
        resource_cost=sum(float(np.dot(plant.resources[n].price, loads[n])) for n in loads),
        late_cost=sum(o.late_cost * max(at - o.due, 0) * amount for o, at, amount in shipments),
        short_cost=sum(orders[name].short_cost * max(rest, 0) for name, rest in unshipped.items()),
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
    )
