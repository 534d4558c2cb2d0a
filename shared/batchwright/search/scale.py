"""A plant's own measures of time and money, by which a search sizes its steps."""

from __future__ import annotations

from batchwright.plant.model import Mode, Plant
from batchwright.search.params import LNS


def starts_per_period(plant: Plant) -> int:
    """How many batch columns a model has for each period."""
    most = usual_wait(plant)
    units = plant.units.values()
    return max(
        1,
        sum(
            u.count * (_lengths(m) + min(m.max_wait, most)) for u in units for m in u.modes.values()
        ),
    )


def _lengths(mode: Mode) -> int:
    return min(len(mode.lengths), LNS.lengths_per_start) or 1


def usual_wait(plant: Plant) -> int:
    """The longest wait that a search tries unless it is stuck. Each length is a column."""
    return max(longest_batch(plant), 4)


def longest_batch(plant: Plant) -> int:
    return max((mode.longest for mode in plant.modes), default=1)


def longest_change(plant: Plant) -> int:
    """Periods from the end of one task to the end of the next one's first batch or quality run."""
    lengths = [longest_batch(plant)]
    for unit in plant.units.values():
        for (_, task), change in unit.changes.items():
            duration = unit.modes[task].longest
            lengths += [cleaning.duration + duration for cleaning in change.cleanings]
            lengths += [change.quality.batches * duration] if change.quality else []
    return min(max(lengths), plant.periods)


def objective_step(plant: Plant) -> float:
    """The number of which the objective is always a multiple, or 0 if there is none."""
    if plant.past and plant.past.move_cost:
        return 0.0
    grains = {"makespan": plant.step, "changeover_time": plant.step, "batches": 1.0}
    return grains.get(plant.objective, 0.0)


def has_requirements(plant: Plant) -> bool:
    """Whether something must be made."""
    required = any(order.required for order in plant.orders.values())
    return required or any(m.final_min > m.minimum for m in plant.materials.values())
