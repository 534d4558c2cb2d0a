"""Identical units as a count, spread over virtual units that say what each copy may do next.

The paper's virtual unit is "ready for a task". Among three tasks that is not enough: two free
changes in a row would bypass a cleaning. So a copy leaves a batch *idle* after that task, and only
one change makes it *ready* for the next.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Literal, NamedTuple

from batchwright.formulations.activities import Activity
from batchwright.formulations.model import Model, Timeline, new_timeline
from batchwright.formulations.rtn.balance import NetworkResource
from batchwright.formulations.scope import UnitCopy
from batchwright.formulations.states import last_tasks, states_of
from batchwright.plant.model import Unit
from batchwright.solvers.algebra import Variable, total


class VirtualUnit(NamedTuple):
    """A state of a copy. It may wait while idle or cleaned, but not while ready or diluting."""

    role: Literal["idle", "cleaned", "ready", "diluting"]
    of: Hashable


class EquipmentTask(NamedTuple):
    """One start of a task, as the equipment sees it."""

    takes: VirtualUnit | None  # None for a batch that is already running
    gives: VirtualUnit
    start: int
    end: int
    runs: Variable  # y
    activity: Activity | None = None  # None for an auxiliary task that only passes a copy on


def entries_of(unit: Unit) -> dict[str, str]:
    """Tasks that the same cleanings lead into share a virtual unit, named after the first."""
    entries: dict[Hashable, str] = {}
    found = {}
    for task in unit.modes:
        changes = (unit.changes.get((before or "", task)) for before in last_tasks(unit))
        found[task] = entries.setdefault(tuple(c and c.cleanings for c in changes), task)
    return found


class EquipmentPool:
    """Like copies of a unit, and the tasks that move them between virtual units."""

    def __init__(self, model: Model, copy: UnitCopy) -> None:
        self.copy = copy
        self.tasks: list[EquipmentTask] = []
        self._model, self._count = model, len(copy.numbers)
        self._states, self._entries = states_of(copy.unit), entries_of(copy.unit)

    @property
    def last_tasks(self) -> list[str | None]:
        """One task for each idle virtual unit that a copy can be in."""
        tasks = (self.copy.outset.last_task, *self.copy.unit.modes)
        return list(dict.fromkeys(self._states[task] for task in tasks))

    def idle_after(self, task: str | None) -> VirtualUnit:
        return VirtualUnit("idle", self._states[task])

    def cleaned_for(self, task: str) -> VirtualUnit:
        return VirtualUnit("cleaned", self._entries[task])

    def ready_for(self, task: str) -> VirtualUnit:
        if not self.copy.unit.changes:
            return self.idle_after(task)
        return VirtualUnit("ready", self._entries[task])

    def perform(self, takes: VirtualUnit, activity: Activity, gives: VirtualUnit) -> None:
        taken = takes if activity.start >= 0 else None
        self.tasks.append(
            EquipmentTask(taken, gives, activity.start, activity.end, activity.runs, activity)
        )

    def pass_on(self, takes: VirtualUnit, gives: VirtualUnit, t: int) -> Variable:
        """An auxiliary task of no duration. The balances keep a single copy whole by themselves."""
        new = self._model.integer if self._count > 1 else self._model.continuous
        y = new(0, self._count, name=("y", self.copy, takes, gives, t))
        self.tasks.append(EquipmentTask(takes, gives, t, t, y))
        return y

    def resources(self) -> Iterator[NetworkResource]:
        moves: defaultdict[VirtualUnit, Timeline] = defaultdict(new_timeline)
        for task in self.tasks:
            moves[task.gives][task.end] += task.runs
            if task.takes:
                moves[task.takes][task.start] -= task.runs
        first, count = self.place_initial_units()
        for unit, moved in moves.items():
            levels = [self._level(unit, t) for t in range(self._model.plant.periods + 1)]
            supply = {0: count} if unit == first else {}
            yield NetworkResource((self.copy, unit), levels, moved, supply)

    def place_initial_units(self) -> tuple[VirtualUnit, int]:
        """Equation 13: Σ r[virtual unit, 0] = the number of copies.

        All begin idle after the last task. A copy with a running batch begins in that instead.
        """
        running = [task.runs for task in self.tasks if task.takes is None]
        if running:
            self._model.add(total(running) == 1, name=("running_at_outset", self.copy))
        return self.idle_after(self.copy.outset.last_task), 0 if running else self._count

    def _level(self, unit: VirtualUnit, t: int) -> Variable:
        # No copy ends up cleaned: a change's cleaning takes place only as part of that change.
        waits = unit.role == "idle" or (unit.role == "cleaned" and t < self._model.plant.periods)
        most = self._count if waits else 0
        return self._model.continuous(0, most, name=("r", self.copy, unit, t))
