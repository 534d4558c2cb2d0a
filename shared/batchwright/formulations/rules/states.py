"""What a unit must remember of its last task."""

from __future__ import annotations

from batchwright.plant.model import Change, Unit

State = str | None  # the last task, standing for all that lead on alike; None leads anywhere free


def states_of(unit: Unit) -> dict[str | None, State]:
    """Tasks after which every change is the same need only one state."""
    states: dict[tuple[Change | None, ...], State] = {(None,) * len(unit.modes): None}
    found: dict[str | None, State] = {None: None}
    for task in (*unit.modes, unit.last_task):
        if task is not None:
            onward = tuple(unit.changes.get((task, after)) for after in unit.modes)
            found[task] = states.setdefault(onward, task)
    return found
