"""What a unit must remember of its last task."""

from __future__ import annotations

from batchwright.plant.model import Change, Unit

State = str | None  # the last task, standing for all that lead on alike; None leads anywhere free


def last_tasks(unit: Unit) -> list[str | None]:
    """Every task that a copy can have run last, with None for a copy that begins clean."""
    outsets = (unit.outset(number).last_task for number in range(1, unit.count + 1))
    return list(dict.fromkeys([*unit.modes, *outsets]))


def states_of(unit: Unit) -> dict[str | None, State]:
    """Tasks after which every change is the same need only one state."""
    states: dict[tuple[Change | None, ...], State] = {(None,) * len(unit.modes): None}
    found: dict[str | None, State] = {None: None}
    for task in last_tasks(unit):
        if task is not None:
            onward = tuple(unit.changes.get((task, after)) for after in unit.modes)
            found[task] = states.setdefault(onward, task)
    return found
