"""A plant's own measures of time and money, by which a search sizes its steps."""

from __future__ import annotations

from batchwright.plant.model import Plant


def starts_per_period(plant: Plant) -> int:
    units = plant.units.values()
    return max(1, sum(unit.count * (1 + m.max_wait) for unit in units for m in unit.modes.values()))


def longest_batch(plant: Plant) -> int:
    return max((mode.duration for mode in plant.modes), default=1)


def longest_change(plant: Plant) -> int:
    """From the end of one task to the end of the next one's first batch or quality run."""
    lengths = [longest_batch(plant)]
    for unit in plant.units.values():
        for (_, task), change in unit.changes.items():
            duration = unit.modes[task].duration
            lengths += [cleaning.duration + duration for cleaning in change.cleanings]
            lengths += [change.quality.batches * duration] if change.quality else []
    return min(max(lengths), plant.periods)


def grain(plant: Plant) -> float:
    """The objective is a multiple of this, or else it is 0."""
    if plant.past and plant.past.move_cost:
        return 0.0
    return {"makespan": plant.step, "batches": 1.0}.get(plant.objective, 0.0)
