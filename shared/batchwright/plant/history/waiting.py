"""A running batch whose output has nowhere to go waits in its unit, as far as its recipe allows."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from batchwright.plant.history.model import CopyState, PastWork, StockState
from batchwright.plant.history.reports import batch_event
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.plant.sequences import Lane
from batchwright.plant.timing import timings
from batchwright.schedule import Batch


def longer_waits(
    plant: Plant,
    begun: Sequence[PastWork],
    may_wait: Collection[PastWork],
    copies: Mapping[Lane, CopyState],
    stock: Mapping[str, StockState],
    now: int,
) -> Iterator[tuple[PastWork, PastWork]]:
    """Each batch that must wait longer than planned, and the same batch with its later end."""
    for work in may_wait:
        batch, unit = work.row, plant.units[work.row.unit]
        if not isinstance(batch, Batch) or not unit.modes[batch.task].max_wait:
            continue
        outputs = (
            flow for flow in work.timing.recipe.outputs if flow.at is None and not flow.delay
        )
        taken_at = [
            _first_taker(plant, flow.material, copies)
            for flow in outputs
            if _overflows(
                plant, flow.material, begun, stock[flow.material], range(now, batch.end + 1)
            )
        ]
        end = max(taken_at, default=0)
        allowed = timings(unit, unit.modes[batch.task], batch.start, plant.periods)
        if end > batch.end and any(timing.end == end for timing in allowed):
            timing = batch_event(plant, batch._replace(end=end), work.yield_).timing
            yield work, replace(work, row=batch._replace(end=end), timing=timing)


def _overflows(
    plant: Plant, name: str, begun: Sequence[PastWork], stock: StockState, points: range
) -> bool:
    """Whether work that has begun passes all storage by the last of these points."""
    material = plant.materials[name]
    moves = [flow[1:] for work in begun for flow in work.flows() if flow[0] == name]
    level = stock.level + sum(a for at, a in (*moves, *material.receipts.items()) if at in points)
    room = material.capacity + plant.tank_room[name]
    return level > room + plant.widest_tolerance.of_material(name, level)


def _first_taker(plant: Plant, material: str, copies: Mapping[Lane, CopyState]) -> int:
    """The first point at which anything could draw a material, or 0 if nothing ever does."""
    if plant.materials[material].waste_cost is not None:
        return 0
    points = [order.earliest for order in plant.orders.values() if order.material == material]
    for (name, _), state in copies.items():
        unit = plant.units[name]
        recipes: list[Mode | Cleaning] = [*unit.modes.values(), *unit.cleanings]
        for recipe in recipes:
            if any(flow.material == material for flow in recipe.inputs):
                change = unit.changes.get((state.last_task or "", getattr(recipe, "task", "")))
                ways = change.cleanings if change and not change.quality else ()
                is_ready = change is None or state.is_clean_for(change)
                setup = 0 if is_ready else min((way.duration for way in ways), default=0)
                points.append(state.free_from + setup)
    return min(points, default=0)
