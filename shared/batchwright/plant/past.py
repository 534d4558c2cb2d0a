"""Fix the past of a replan in the plant."""

from __future__ import annotations

from dataclasses import replace

from batchwright.plant.model import Past, Pin, Plant
from batchwright.plant.placing import place_schedule
from batchwright.plant.sequences import cleaning_of, with_free_cleanings
from batchwright.problem.model import JSON, Problem
from batchwright.problem.past import began_before_now, nearest_point
from batchwright.problem.rows import TABLES, TIME_KEYS
from batchwright.schedule import Batch, Schedule


def with_past(plant: Plant, problem: Problem) -> Plant:
    replan, time = problem.replan, problem.time
    if replan is None:
        return plant

    now = time.up(replan.now)
    old = still_known(plant, place_schedule(plant, time, old_tables(problem)), now)
    old = with_free_cleanings(plant, old)
    begun = [
        Pin(batch.unit, batch.copy, batch.task, batch.start, batch.size, batch.end)
        for batch in old.batches
        if batch.start < now
    ]
    return replace(
        plant,
        materials={
            name: replace(material, purchases_from=now + material.lead_time)
            for name, material in plant.materials.items()
        },
        pins=(*begun, *(pin for pin in plant.pins if pin.start >= now)),
        frozen_until=min(max(plant.frozen_until, now), plant.periods),
        past=Past(now, old, float(replan.move_cost)),
    )


def old_tables(problem: Problem) -> JSON:
    """The rows of the old schedule that lie on the grid. There are none without a replan."""

    def on_grid(row: JSON) -> bool:
        return all(nearest_point(row[key], problem.time)[1] for key in TIME_KEYS if row.get(key))

    def is_replaced(row: JSON) -> bool:
        """A pin that bears a later batch's id is that batch, moved by the planner."""
        pin = pins.get(row["id"])
        is_elsewhere = pin and (pin.unit, pin.start) != (row["unit"], row["start"])
        return bool(is_elsewhere and not began_before_now(row, problem))

    pins = {pin.id: pin for pin in problem.pinned if pin.id}
    tables = dict(problem.replan.schedule if problem.replan else {})
    tables["batches"] = [row for row in tables.get("batches", ()) if not is_replaced(row)]
    return {name: list(filter(on_grid, tables.get(name, ()))) for name in TABLES}


def still_known(plant: Plant, old: Schedule, now: int) -> Schedule:
    """The old schedule without those later parts that the changed plant has no place for."""

    def runs(batch: Batch) -> bool:
        unit = plant.units.get(batch.unit)
        return bool(unit and batch.task in unit.modes and 1 <= batch.copy <= unit.count)

    last = plant.periods
    return Schedule(
        tuple(b for b in old.batches if b.start < now or (runs(b) and b.end <= last)),
        tuple(
            c for c in old.cleanings if c.start < now or (cleaning_of(plant, c) and c.end <= last)
        ),
        tuple(s for s in old.shipments if s.order in plant.orders and s.at <= last),
        tuple(p for p in old.purchases if p.material in plant.materials and p.at <= last),
        tuple(
            t
            for t in old.transfers
            if t.tank in plant.tanks and t.material in plant.materials and t.at <= last
        ),
        tuple(d for d in old.disposals if d.material in plant.materials and d.at <= last),
    )
