"""The batches and shipments that a plant's requirements come to."""

from __future__ import annotations

import math
from typing import NamedTuple

from batchwright.formulations.rules.batches import cleanings_of
from batchwright.plant.model import Mode, Plant
from batchwright.search.bounds.aggregate import aggregate_relaxation, batches_by_mode
from batchwright.search.bounds.checkpoints import checkpoints
from batchwright.search.context import SearchContext
from batchwright.search.scale import has_requirements
from batchwright.search.sequences import Copy
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import value_of

_FEW, _PER_TASK, _MOST_JOBS = 20, 2, 400


class Job(NamedTuple):
    """A batch or, with no places, a shipment."""

    places: list[tuple[Copy, Mode]]
    size: float
    takes: list[tuple[str, float, int]]  # a material, how much, and how long after the start
    gives: list[tuple[str, float, int | None]]
    release: int
    deadline: int


def is_jobbing(context: SearchContext) -> bool:
    """Whether there is set work of few batches to a task, which an order of them can express."""
    plant = context.plant
    draws = any(way.inputs for unit in plant.units.values() for way in cleanings_of(unit))
    if not has_requirements(plant) or plant.pins or plant.past or draws:
        return False
    decisions = aggregate_relaxation(plant, checkpoints(plant, 0, dense=0, events=2))
    values = optimise(decisions.program, context.request()).values
    if not values:
        return False
    batches = sum(values[activity.runs] for activity in decisions.aggregated)
    tasks = len({mode.task for mode in plant.modes})
    return batches <= min(_FEW + _PER_TASK * tasks, _MOST_JOBS - len(plant.orders))


def jobs_of(context: SearchContext) -> list[Job]:
    plant = context.plant
    decisions = aggregate_relaxation(plant, checkpoints(plant, 0, dense=0, events=6), counted=True)
    by_mode = batches_by_mode(decisions)
    for batches in by_mode.values():
        count = decisions.program.integer()
        decisions.program.equal([(count, -1), *((batch.runs, 1) for batch in batches)], 0)
    # Of equally good counts, take the one with the least work.
    for mode, batches in by_mode.items():
        decisions.program.charge(
            [(batch.runs, 1e-3) for batch in batches], mode.duration / plant.periods
        )
    values = optimise(decisions.program, context.request(1.0, gap=1e-3)).values
    if not values:
        return []
    counts = {
        mode: round(sum(values[b.runs] for b in batches)) for mode, batches in by_mode.items()
    }
    shipped = dict.fromkeys(plant.orders, 0.0)
    for (name, _), column in decisions.shipments.items():
        shipped[name] += values[column]
    jobs = []
    for mode, count in counts.items():
        if count:
            total = value_of([batch.size for batch in by_mode[mode]], values)
            jobs += [_batch(plant, mode, total / count)] * count
    for order in plant.orders.values():
        if shipped[order.name] > 1e-6:
            takes = [(order.material, shipped[order.name], 0)]
            deadline = order.due if order.late_cost else order.latest
            jobs.append(Job([], 0.0, takes, [], order.earliest, deadline))
    return jobs


def _batch(plant: Plant, planned: Mode, size: float) -> Job:
    def price(mode: Mode) -> float:
        return mode.fixed_cost + mode.variable_cost * size

    dearest = price(planned) + 1e-9 if plant.objective in ("profit", "cost") else math.inf
    places = [
        ((mode.unit, copy), mode)
        for mode in plant.modes
        if mode.task == planned.task
        and mode.min_batch - 1e-6 <= size <= mode.max_batch + 1e-6
        and price(mode) <= dearest
        for copy in range(1, plant.units[mode.unit].count + 1)
    ]
    takes = [
        (flow.material, flow.amount + flow.fraction * size, flow.at or 0)
        for flow in planned.inputs
        if plant.materials[flow.material].purchase_price is None
    ]
    gives = [
        (flow.material, flow.amount + flow.fraction * size, flow.at) for flow in planned.outputs
    ]
    return Job(places, size, takes, gives, plant.frozen_until, plant.periods)
