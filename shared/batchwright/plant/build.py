"""Put a problem on its grid, rounding to the safe side."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from batchwright.plant.calendars import closed_periods, down_periods, place_resource
from batchwright.plant.changes import ChangeBook
from batchwright.plant.history.easing import Easing, ease
from batchwright.plant.history.model import History
from batchwright.plant.history.outlook import plant_after
from batchwright.plant.history.retelling import retell
from batchwright.plant.model import CleanEvery, Material, Mode, Order, Pin, Plant, Tank, Unit
from batchwright.plant.past import with_past
from batchwright.plant.recipes import periods_down, periods_up, place_mode
from batchwright.plant.sequences import is_free
from batchwright.plant.weights import WEIGHTS
from batchwright.problem import model as stated
from batchwright.problem.matching import match_rules
from batchwright.problem.model import Problem, Time


class Outlook(NamedTuple):
    """A problem with facts, parted into what has happened and the plant that is left to plan."""

    stated: Plant  # over the whole horizon, as if nothing had happened
    history: History
    plant: Plant  # from `now` on
    eased: bool = False  # facts have overruled limits on stock, or a quality run
    easings: tuple[Easing, ...] = ()


def build_plant(problem: Problem) -> Plant:
    """The plant that a search plans."""
    if problem.has_facts:
        return outlook_of(problem).plant
    return with_past(stated_plant(problem), problem)


def outlook_of(problem: Problem, *, eased: bool = False) -> Outlook:
    stated = stated_plant(problem)
    history = retell(stated, problem, eased=eased)
    plant = plant_after(stated, history, float(problem.replan.move_cost) if problem.replan else 0.0)
    if not eased:
        return Outlook(stated, history, plant)
    plant, easings = ease(plant, history.now)
    return Outlook(stated, history, plant, True, tuple(easings))


def shown_plant(problem: Problem) -> Plant:
    """The plant over its whole horizon, as a picture of a result shows it."""
    return with_past(stated_plant(problem), problem)


def stated_plant(problem: Problem) -> Plant:
    """The plant as the problem states it, with no past."""
    time = problem.time
    receipts = _receipts(problem.receipts, time)
    return Plant(
        periods=time.periods,
        step=float(time.step),
        objective=problem.objective,
        materials={m.name: _material(m, receipts[m.name], time) for m in problem.materials},
        units=_units(problem),
        resources={r.name: place_resource(r, problem) for r in problem.resources},
        orders={order.name: _order(order, problem) for order in problem.orders},
        tanks={tank.name: _tank(tank) for tank in problem.tanks},
        pins=tuple(
            Pin(pin.unit, pin.copy, pin.task, time.down(pin.start), float(pin.size))
            for pin in problem.pinned
        ),
        frozen_until=min(max(time.up(problem.frozen_until), 0), time.periods),
    )


def _receipts(receipts: Iterable[stated.Receipt], time: Time) -> dict[str, dict[int, float]]:
    arrivals: dict[str, dict[int, float]] = defaultdict(dict)
    for receipt in receipts:
        point, by_point = time.up(receipt.at), arrivals[receipt.material]
        if point <= time.periods:
            by_point[point] = by_point.get(point, 0.0) + receipt.amount
    return arrivals


def _material(material: stated.Material, receipts: dict[int, float], time: Time) -> Material:
    bought_at, life = material.purchase_price, material.shelf_life
    lead_time = 0 if bought_at is None else periods_up(material.lead_time, time)
    is_guarded = material.safety_stock > 0 and material.safety_cost > 0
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
        shelf_life=None if life is None else periods_down(life, time),
        expiring=_expiring(material, time),
        waste_cost=None if material.waste_cost is None else float(material.waste_cost),
        safety_stock=float(material.safety_stock) if is_guarded else 0.0,
        safety_cost=material.safety_cost * float(time.step) if is_guarded else 0.0,
        purchases_from=lead_time,
        lead_time=lead_time,
        min_purchase=0.0 if bought_at is None else float(material.min_purchase),
    )


def _expiring(material: stated.Material, time: Time) -> tuple[tuple[int, float], ...]:
    if material.shelf_life is None:
        return ()
    rest = material.initial - math.fsum(lot.amount for lot in material.ages)
    lots: dict[int, float] = defaultdict(float)
    for lot in (*material.ages, stated.AgedStock(rest, material.age)):
        if lot.amount > 0:
            lots[periods_down(material.shelf_life - lot.age, time)] += lot.amount
    return tuple(sorted(lots.items()))


def _units(problem: Problem) -> dict[str, Unit]:
    holding = match_rules(problem).holding
    calendars = closed_periods(problem)
    closed = {u.name: calendars[u.calendar] if u.calendar else frozenset() for u in problem.units}
    modes: dict[str, dict[str, Mode]] = defaultdict(dict)
    for task in problem.tasks:
        for runs_on in task.runs_on:
            ruled, closes = bool(holding[runs_on.unit]), bool(closed[runs_on.unit])
            modes[runs_on.unit][task.name] = place_mode(
                task, runs_on, problem.time, ruled=ruled, closes=closes
            )
    book = ChangeBook(problem)
    return {
        unit.name: Unit(
            name=unit.name,
            count=unit.count,
            last_task=unit.last_task,
            down=down_periods(unit.downtime, problem.time),
            modes=modes[unit.name],
            changes=book.changes(holding[unit.name], modes[unit.name]),
            closed=closed[unit.name],
            calendar=unit.calendar,
            clean_every=_clean_every(unit, book, problem),
        )
        for unit in problem.units
    }


def _clean_every(unit: stated.Unit, book: ChangeBook, problem: Problem) -> CleanEvery | None:
    rule = unit.clean_every
    if rule is None or is_free(book.named[rule.cleaning]):
        return None
    counts = rule.since if isinstance(rule.since, tuple) else (rule.since,) * unit.count
    # A batch that is running is a fact, however overdue the cleaning was.
    running = {pin.copy for pin in problem.pinned if pin.unit == unit.name and pin.start < 0}
    since = (min(count, rule.batches - (copy in running)) for copy, count in enumerate(counts, 1))
    return CleanEvery(rule.batches, book.named[rule.cleaning], tuple(since))


def _order(order: stated.Order, problem: Problem) -> Order:
    time = problem.time
    stated_due = time.horizon if order.due is None else order.due
    optional = stated_due > time.horizon
    due = min(time.down(stated_due), time.periods)
    earliest = due if order.earliest is None else min(time.up(order.earliest), due)
    priced = WEIGHTS[problem.objective].order_cost > 0 and not optional
    placed = Order(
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
        complete=order.complete,
    )
    if problem.objective != "lateness" or optional:
        return placed
    # A share that never ships counts as shipped at twice the horizon.
    rate = order.priority * float(time.step) / order.amount if order.amount else 0.0
    never = 2 * time.periods - due
    return replace(
        placed, latest=time.periods, late_cost=rate, short_cost=rate * never, required=False
    )


def _tank(tank: stated.Tank) -> Tank:
    holds = tank.holds
    contents = {holds.material: float(holds.amount)} if holds and holds.amount else {}
    return Tank(tank.name, float(tank.capacity), tank.materials, tank.fed_by, tank.feeds, contents)
