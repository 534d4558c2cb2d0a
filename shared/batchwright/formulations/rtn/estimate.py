"""About how many non-zeros the RTN of a plant has, without building it."""

from __future__ import annotations

from batchwright.formulations.rtn.equipment import entries_of
from batchwright.formulations.rules.states import states_of
from batchwright.plant.model import Cleaning, Mode, Plant, Unit


def estimate(plant: Plant, *, lazy: bool = False) -> int:
    """`lazy` changes nothing, as there are no changeover rows."""
    per_period = 2.0 * (len(plant.materials) + len(plant.resources))
    for tank in plant.tanks.values():
        pipes = len(tank.fed_by or ()) + len(tank.feeds or ())
        per_period += len(tank.materials) * (11 + 3 * pipes)
    for unit in plant.units.values():
        pinned = len({pin.copy for pin in plant.pins if pin.unit == unit.name})
        per_period += min(unit.count, pinned + 1) * _pool(plant, unit)
    shipments = sum(order.latest - order.earliest + 1 for order in plant.orders.values())
    return round(per_period * plant.periods) + 2 * shipments


def _pool(plant: Plant, unit: Unit) -> float:
    """In one period."""
    terms = 2.0
    for mode in unit.modes.values():
        waits = min(mode.max_wait, plant.periods)
        terms += (waits + 1) * _batch(plant, mode, mode.duration + waits // 2)
    if not unit.changes:
        return terms
    states, entries = set(states_of(unit).values()), set(entries_of(unit).values())
    terms += 2 * len(states) + 6 * len(entries) + 2 * len(states) * len(entries)
    runs = set()
    for (before, task), change in unit.changes.items():
        if before in states and task in entries:
            terms += sum(map(_moves, change.cleanings))
        if before in states and change.quality:
            terms += 2
            runs.add((unit.modes[task], change.quality))
    for mode, quality in runs:
        length = quality.batches * mode.duration
        held = len(mode.outputs) * length / 2 if quality.hold else 0
        twin = _batch(plant, mode, mode.duration) + 3 + held
        terms += quality.batches * twin * max(0, 1 - (length - 1) / plant.periods)
    return terms


def _batch(plant: Plant, mode: Mode, length: int) -> int:
    sizing = 4 if mode.min_batch < mode.max_batch else 0
    return _moves(mode) + sizing + (length if plant.objective == "makespan" else 0)


def _moves(recipe: Mode | Cleaning) -> int:
    return 2 + len(recipe.inputs) + len(recipe.outputs) + 2 * len(recipe.uses)
