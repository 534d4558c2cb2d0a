"""About how many non-zeros the UOPSS of a plant has, without building it."""

from __future__ import annotations

from batchwright.formulations.rules.batches import cleanings_of, is_binding
from batchwright.plant.model import Cleaning, Mode, Plant, Unit


def estimate(plant: Plant, *, lazy: bool) -> int:
    per_period = 6.0 * len(plant.materials)
    for tank in plant.tanks.values():
        pipes = len(tank.fed_by or ()) + len(tank.feeds or ())
        per_period += len(tank.materials) * (15 + 3 * pipes)
    for unit in plant.units.values():
        cleanings = cleanings_of(unit)
        terms = sum(_operation(plant, cleaning, 0) for cleaning in cleanings)
        terms += sum(_operation(plant, mode, mode.max_wait) for mode in unit.modes.values())
        if unit.changes:
            terms += _memory(plant, unit, cleanings) + _quality_runs(plant, unit)
        if not lazy:
            terms += sum(2 + len(c.cleanings) + bool(c.quality) for c in unit.changes.values())
        per_period += unit.count * terms
    shipments = sum(order.latest - order.earliest + 1 for order in plant.orders.values())
    return round(per_period * plant.periods) + 2 * shipments


def _operation(plant: Plant, recipe: Mode | Cleaning, max_wait: int) -> float:
    """In one period, as are the rest."""
    waits = min(max_wait, plant.periods)
    length = min(recipe.duration + waits / 2, plant.periods)
    flows = len(recipe.inputs) + len(recipe.outputs)
    spanned = length * (2 + len(recipe.uses) + (plant.objective == "makespan"))
    sizing = 4 if isinstance(recipe, Mode) else 0
    return (14 if length else 0) + 4 * flows + (waits + 1) * (3 + sizing + flows + spanned)


def _memory(plant: Plant, unit: Unit, cleanings: list[Cleaning]) -> int:
    tasks = len(unit.modes)
    binding = {cleaning for cleaning in cleanings if is_binding(plant, cleaning)}
    floating = sum(bool(c.uses or unit.down or c in binding) for c in cleanings)
    ties = sum(way in binding for c in unit.changes.values() for way in c.cleanings)
    return 6 * (tasks + 1) + floating * (5 + tasks) + 2 * ties + len(binding) * (4 + tasks)


def _quality_runs(plant: Plant, unit: Unit) -> float:
    terms = 0.0
    for task, quality in {(pair[1], c.quality) for pair, c in unit.changes.items() if c.quality}:
        mode = unit.modes[task]
        length = quality.batches * mode.duration
        held = 4 + len(mode.outputs) * length / 2 if quality.hold else 0
        terms += quality.batches * (3 + held) * max(0, 1 - (length - 1) / plant.periods)
    return terms
