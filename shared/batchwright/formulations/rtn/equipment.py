"""Identical units as a count, spread over virtual units that say what each copy may do next.

The paper's virtual unit is "ready for a task". Among three tasks that is not enough: two free
changes in a row would bypass a cleaning. So a copy leaves a batch *idle* after that task, and only
one change makes it *ready* for the next.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Literal, NamedTuple

from batchwright.formulations.model import Activity, Model
from batchwright.formulations.rtn.balance import Resource
from batchwright.formulations.rules.states import states_of
from batchwright.formulations.scope import Lane
from batchwright.plant.model import Unit
from batchwright.solvers.program import Column, Terms, ones


class VirtualUnit(NamedTuple):
    # A copy may wait while idle or cleaned. One that is ready or diluting must go on at once.
    role: Literal["idle", "cleaned", "ready", "diluting"]
    of: Hashable


class Task(NamedTuple):
    """One start of a task, as the equipment sees it."""

    takes: VirtualUnit | None  # None for a batch that is already running
    gives: VirtualUnit
    start: int
    end: int
    runs: Column  # y
    activity: Activity | None = None  # None for an auxiliary task that only passes a copy on


def entries_of(unit: Unit) -> dict[str, str]:
    """Tasks that the same cleanings lead into share a virtual unit, named after the first."""
    entries: dict[Hashable, str] = {}
    found = {}
    for task in unit.modes:
        changes = (
            unit.changes.get((before or "", task)) for before in (*unit.modes, unit.last_task)
        )
        found[task] = entries.setdefault(tuple(c and c.cleanings for c in changes), task)
    return found


class Equipment:
    def __init__(self, model: Model, lane: Lane) -> None:
        self.lane = lane
        self.tasks: list[Task] = []
        self._program, self._periods = model.program, model.plant.periods
        self._states, self._entries = states_of(lane.unit), entries_of(lane.unit)

    @property
    def last_tasks(self) -> list[str | None]:
        """One task for each idle virtual unit that a copy can be in."""
        tasks = (self.lane.last_task, *self.lane.unit.modes)
        return list(dict.fromkeys(self._states[task] for task in tasks))

    def idle_after(self, task: str | None) -> VirtualUnit:
        return VirtualUnit("idle", self._states[task])

    def cleaned_for(self, task: str) -> VirtualUnit:
        return VirtualUnit("cleaned", self._entries[task])

    def ready_for(self, task: str) -> VirtualUnit:
        if not self.lane.unit.changes:
            return self.idle_after(task)
        return VirtualUnit("ready", self._entries[task])

    def perform(self, takes: VirtualUnit, activity: Activity, gives: VirtualUnit) -> None:
        taken = takes if activity.start >= 0 else None
        self.tasks.append(Task(taken, gives, activity.start, activity.end, activity.runs, activity))

    def pass_on(self, takes: VirtualUnit, gives: VirtualUnit, point: int) -> None:
        """An auxiliary task of no duration. The balances keep a single copy whole by themselves."""
        count = len(self.lane.copies)
        runs = self._program.integer(0, count) if count > 1 else self._program.continuous(0, 1)
        self.tasks.append(Task(takes, gives, point, point, runs))

    def resources(self) -> Iterator[Resource]:
        moves: defaultdict[VirtualUnit, defaultdict[int, Terms]] = defaultdict(_timeline)
        for task in self.tasks:
            moves[task.gives][task.end].append((task.runs, 1))
            if task.takes:
                moves[task.takes][task.start].append((task.runs, -1))
        first, count = self._at_the_outset()
        for unit, moved in moves.items():
            levels = [self._level(unit, point) for point in range(self._periods + 1)]
            yield Resource(levels, moved, {0: count} if unit == first else {})

    def _at_the_outset(self) -> tuple[VirtualUnit, int]:
        """Equation 13: each copy is in one virtual unit, or else in one running batch."""
        running = [task.runs for task in self.tasks if task.takes is None]
        if running:
            self._program.equal(ones(running), 1)
        return self.idle_after(self.lane.last_task), 0 if running else len(self.lane.copies)

    def _level(self, unit: VirtualUnit, point: int) -> Column:
        # No copy ends up cleaned: a cleaning takes place only as part of a change.
        waits = unit.role == "idle" or (unit.role == "cleaned" and point < self._periods)
        return self._program.continuous(0, len(self.lane.copies) if waits else 0)


def _timeline() -> defaultdict[int, Terms]:
    return defaultdict(list)
