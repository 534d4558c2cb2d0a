"""Reads an order book off a planted schedule."""

import math
from random import Random

from benchmarks.planted.model import JSON, Lot, Plant, Schedule
from benchmarks.planted.shape import rounded


def hold_back(schedule: Schedule, random: Random) -> Lot:
    """Takes half a lot off the market, for a firm order that may be added later."""
    lots = schedule.lots
    index = random.choice([n for n, lot in enumerate(lots) if lot.ready > schedule.now])
    lots[index] = lots[index]._replace(amount=lots[index].amount / 2)
    return lots[index]


def read_orders(plant: Plant, schedule: Schedule, random: Random) -> tuple[list[JSON], list[JSON]]:
    """The orders, and the planted shipments."""
    shape, now, horizon = plant.shape, schedule.now, schedule.horizon
    if shape.orders == "none":
        return [], []
    lots = [lot for lot in schedule.lots if lot.ready >= now]
    extra = random.choices(lots, k=1 + len(lots) // 4) if shape.has("oversold") else []
    day = shape.grid.per_day
    pickups = random.choice((1, day // 2, day)) if horizon - now > 4 * day else 1
    window = random.choice((day, 3 * day, horizon)) if shape.has("windows") else None
    undated = shape.objective == "makespan" and random.random() < 0.6
    orders, shipments = [], []
    for index, lot in enumerate(lots + extra):
        made = index < len(lots)
        due = lot.ready + shape.slack * (lot.ready - now) * random.uniform(0.5, 1.5)
        if shape.objective == "lateness":  # the planted schedule is late for some
            due = now + (due - now) * random.uniform(0.6, 1.1)
        due = horizon if undated else min(horizon, pickups * math.ceil(due / pickups))
        order = {"material": lot.material, "amount": lot.amount, "due": due}
        if window:
            order["earliest"] = now if undated else max(now, due - window)
        terms = shape.orders
        if terms == "mixed":
            terms = random.choice(("firm", "late", "optional") if made else ("optional",))
        orders.append(order | _terms(plant, lot, terms, random))
        if made:
            at = max(lot.ready, order.get("earliest", due))
            shipments.append((orders[-1], {"at": at, "amount": lot.amount}))
    random.shuffle(orders)  # so that the book does not give the planted sequence away
    for number, order in enumerate(orders, 1001):
        order["name"] = f"SO-{number}"
    return orders, [{"order": order["name"], **shipment} for order, shipment in shipments]


def _terms(plant: Plant, lot: Lot, terms: str, random: Random) -> JSON:
    value, objective = plant.values[lot.material], plant.shape.objective
    found = {"price": rounded(value * random.uniform(0.9, 1.1))} if objective == "profit" else {}
    if terms in ("late", "late or short"):
        found["late_cost"] = value * random.choice((0.05, 0.1, 0.2)) / plant.shape.grid.per_day
    if terms in ("optional", "late or short"):
        share = random.choice((0, 0.25)) if objective == "profit" else 1.5
        found["short_cost"] = rounded(share * value)
    if terms == "priorities":
        found["priority"] = random.choice((1, 1, 2, 5))
    if plant.shape.has("complete orders") and random.random() < 0.6:
        found["complete"] = True
    return found
