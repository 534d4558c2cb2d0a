"""The plant from `now` on. All that has begun is taken out of it, and only its effects remain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from batchwright.plant.history.model import CopyState, History
from batchwright.plant.history.runs import loads_of
from batchwright.plant.model import FixedFlow, Material, Order, Outset, Past, Plant, Unit
from batchwright.plant.past import still_known
from batchwright.plant.sequences import with_free_cleanings
from batchwright.schedule import Batch, Schedule


def plant_after(plant: Plant, history: History, move_cost: float) -> Plant:
    now, shipped = history.now, history.shipped
    flows = [
        FixedFlow(event.row.unit, material, point, amount)
        for event in history.events
        for material, point, amount in event.flows()
        if now <= point <= plant.periods
    ]
    arrivals = defaultdict(list)
    for _, material, point, amount, _ in flows:
        arrivals[material].append((point, amount))
    for material, point, amount in history.movements.purchases:
        if now <= point <= plant.periods:
            arrivals[material].append((point, amount))
    begun = {event.row[:4] for event in history.events if isinstance(event.row, Batch)}
    loads = loads_of(plant, history.events)
    after = replace(
        plant,
        materials={n: _material(m, history, arrivals[n]) for n, m in plant.materials.items()},
        units={name: _unit(unit, history) for name, unit in plant.units.items()},
        resources={
            name: replace(r, capacity=tuple(np.maximum(r.capacity - loads[name], 0.0).tolist()))
            for name, r in plant.resources.items()
        },
        orders={n: _order(plant, o, now, shipped.get(n, 0.0)) for n, o in plant.orders.items()},
        tanks={name: replace(t, holds=history.tanks[name]) for name, t in plant.tanks.items()},
        pins=tuple(pin for pin in plant.pins if pin.start >= now and pin[:4] not in begun),
        frozen_until=min(max(plant.frozen_until, now), plant.periods),
        under_way=(*flows, *_held(plant, history, flows)),
    )
    rest = still_known(after, as_searched(after, history, history.rest), now)
    return replace(after, past=Past(now, with_free_cleanings(after, rest), move_cost))


def _material(material: Material, history: History, flows: list[tuple[int, float]]) -> Material:
    """Up to `now` its stock lies still within its limits. What passes them comes or goes then."""
    now, (level, lots, _, _) = history.now, history.stock[material.name]
    initial = max(level, 0.0)
    if now:
        inside = sum(content.get(material.name, 0.0) for content in history.tanks.values())
        initial = max(min(initial, material.capacity + inside), material.minimum, inside)
    moves = [*material.receipts.items(), *flows, (now, level - initial)]
    receipts: dict[int, float] = defaultdict(float)
    for point, amount in moves:
        if point >= now and amount:
            receipts[point] += amount
    expiring: list[tuple[int, float]] = []
    if material.shelf_life is not None:
        expiring = [(max(last, now), amount) for last, amount in lots]
        expiring.append((now, max(initial - level, 0.0)))
        # An arrival that is netted against a draw is still fresh stock.
        for point in {point for point, amount in flows if amount < 0}:
            gross = sum(amount for at, amount in moves[:-1] if at == point and amount > 0)
            expiring.append((point + material.shelf_life, gross - max(receipts[point], 0.0)))
    return replace(
        material,
        initial=initial,
        receipts=dict(receipts),
        expiring=tuple(lot for lot in expiring if lot[1] > 0),
        purchases_from=now + material.lead_time,
    )


def _unit(unit: Unit, history: History) -> Unit:
    """A copy that has been cleaned gets a last task of its own, after which less is needed."""
    changes, outsets, periodic = dict(unit.changes), [], unit.clean_every
    for copy in range(1, unit.count + 1):
        state = history.copies[unit.name, copy]
        last = _state_name(state, copy)
        for task in unit.modes:
            change = unit.changes.get((state.last_task or "", task))
            if last and change and not state.is_clean_for(change):
                changes[last, task] = change
        since = min(state.since, periodic.batches) if periodic else 0
        outsets.append(Outset(last, state.free_from, since))
    if periodic:
        periodic = periodic._replace(since=tuple(outset.since for outset in outsets))
    return replace(
        unit,
        last_task=outsets[0].last_task,
        changes=changes,
        clean_every=periodic,
        outsets=tuple(outsets),
    )


def _state_name(state: CopyState, copy: int) -> str | None:
    if state.last_task and state.cleanings:
        return f"{state.last_task} (copy {copy} is cleaned)"
    return state.last_task


def as_searched(after: Plant, history: History, schedule: Schedule) -> Schedule:
    """A schedule from `now` on, in which each copy's first cleanings follow its state at `now`."""
    first: dict[tuple[str, int], int] = {}
    for batch in schedule.batches:
        first[batch[:2]] = min(batch.start, first.get(batch[:2], batch.start))
    cleanings = []
    for run in schedule.cleanings:
        state = history.copies.get(run[:2])
        leads = state and run.from_task == state.last_task and run.start <= first.get(run[:2], -1)
        name = after.units[run.unit].outset(run.copy).last_task if leads else None
        cleanings.append(run._replace(from_task=name or run.from_task))
    return replace(schedule, cleanings=tuple(cleanings))


def as_written(history: History, schedule: Schedule) -> Schedule:
    """The reverse of `as_searched`."""
    tasks = {
        (*lane, _state_name(state, lane[1])): state.last_task
        for lane, state in history.copies.items()
    }
    cleanings = (run._replace(from_task=tasks.get(run[:3]) or run[2]) for run in schedule.cleanings)
    return replace(schedule, cleanings=tuple(cleanings))


def open_amount(plant: Plant, order: Order, shipped: float) -> float:
    rest = order.amount - shipped
    return rest if rest > plant.widest_tolerance.of_material(order.material, order.amount) else 0.0


def _order(plant: Plant, order: Order, now: int, shipped: float) -> Order:
    """A firm order that has missed its date must still ship, and can only be late."""
    amount = open_amount(plant, order, shipped) if shipped else order.amount
    missed = order.required and order.latest < now
    return replace(order, amount=amount, latest=plant.periods if missed else order.latest)


def _held(plant: Plant, history: History, flows: list[FixedFlow]) -> Iterator[FixedFlow]:
    """What the runs under way hold. Of earlier output, only what a count has left of it."""
    now = history.now
    there = {name: state.level for name, state in history.stock.items()}
    for fixed in flows:
        there[fixed.material] += max(fixed.amount, 0.0) if fixed.at == now else 0.0
    for run in history.runs:
        if not (run.end > now and run.change.quality and run.change.quality.hold):
            continue
        for event in run.batches:
            for flow, point in event.timing.deliveries():
                name, amount = flow.material, flow.fraction * event.size + flow.amount
                if point <= now:
                    amount = min(amount, max(there[name] - plant.materials[name].minimum, 0.0))
                    there[name] -= amount
                if amount > 0 and point < run.end and point <= plant.periods:
                    yield FixedFlow("", name, max(point, now), amount, run.end)
