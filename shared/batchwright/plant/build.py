"""Put a problem on its grid, rounding to the safe side."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

from batchwright.plant.calendars import down_periods, place_resource
from batchwright.plant.changes import ChangeBook
from batchwright.plant.model import Material, Mode, Order, Pin, Plant, Tank, Unit
from batchwright.plant.past import with_past
from batchwright.plant.recipes import place_mode
from batchwright.plant.weights import WEIGHTS
from batchwright.problem import model as stated
from batchwright.problem.matching import match_rules
from batchwright.problem.model import Problem, Time


def build_plant(problem: Problem) -> Plant:
    time = problem.time
    receipts = _receipts(problem.receipts, time)
    plant = Plant(
        periods=time.periods,
        step=float(time.step),
        objective=problem.objective,
        materials={m.name: _material(m, receipts[m.name], time) for m in problem.materials},
        units=_units(problem),
        resources={r.name: place_resource(r, time) for r in problem.resources},
        orders={order.name: _order(order, problem) for order in problem.orders},
        tanks={tank.name: _tank(tank) for tank in problem.tanks},
        pins=tuple(
            Pin(pin.unit, pin.copy, pin.task, time.down(pin.start), float(pin.size))
            for pin in problem.pinned
        ),
        frozen_until=min(max(time.up(problem.frozen_until), 0), time.periods),
    )
    return with_past(plant, problem)


def _receipts(receipts: Iterable[stated.Receipt], time: Time) -> dict[str, dict[int, float]]:
    arrivals: dict[str, dict[int, float]] = defaultdict(dict)
    for receipt in receipts:
        point, by_point = time.up(receipt.at), arrivals[receipt.material]
        if point <= time.periods:
            by_point[point] = by_point.get(point, 0.0) + receipt.amount
    return arrivals


def _material(material: stated.Material, receipts: dict[int, float], time: Time) -> Material:
    bought_at = material.purchase_price
    return Material(
        name=material.name,
        initial=float(material.initial),
        capacity=math.inf if material.capacity is None else float(material.capacity),
        minimum=float(material.minimum),
        final_min=float(material.final_min or 0),
        final_max=math.inf if material.final_max is None else float(material.final_max),
        price=float(material.price),
        holding_cost=material.holding_cost * float(time.step),
        purchase_price=None if bought_at is None else float(bought_at),
        receipts=receipts,
    )


def _units(problem: Problem) -> dict[str, Unit]:
    holding = match_rules(problem).holding
    modes: dict[str, dict[str, Mode]] = defaultdict(dict)
    for task in problem.tasks:
        for runs_on in task.runs_on:
            ruled = bool(holding[runs_on.unit])
            modes[runs_on.unit][task.name] = place_mode(task, runs_on, problem.time, ruled=ruled)
    book = ChangeBook(problem)
    return {
        unit.name: Unit(
            name=unit.name,
            count=unit.count,
            last_task=unit.last_task,
            down=down_periods(unit.downtime, problem.time),
            modes=modes[unit.name],
            changes=book.changes(holding[unit.name], modes[unit.name]),
        )
        for unit in problem.units
    }


def _order(order: stated.Order, problem: Problem) -> Order:
    time = problem.time
    stated_due = time.horizon if order.due is None else order.due
    optional = stated_due > time.horizon
    due = min(time.down(stated_due), time.periods)
    earliest = due if order.earliest is None else min(time.up(order.earliest), due)
    priced = WEIGHTS[problem.objective].order_cost > 0 and not optional
    return Order(
        name=order.name,
        material=order.material,
        amount=float(order.amount),
        earliest=max(earliest, 0),
        due=due,
        latest=due if order.late_cost is None else time.periods,
        price=float(order.price),
        late_cost=(order.late_cost or 0) * float(time.step) if priced else 0.0,
        short_cost=float(order.short_cost or 0) if priced else 0.0,
        required=not optional and (order.short_cost is None or not priced),
        optional=optional,
    )


def _tank(tank: stated.Tank) -> Tank:
    holds = tank.holds
    contents = {holds.material: float(holds.amount)} if holds and holds.amount else {}
    return Tank(tank.name, float(tank.capacity), tank.materials, tank.fed_by, tank.feeds, contents)
