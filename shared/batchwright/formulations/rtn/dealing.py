"""Deal a solution's counts out to the copies of each unit.

Copies in the same virtual unit are interchangeable, so each task may take any that is there.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

from batchwright.formulations.model import Activity, BatchStart, CleaningStart, Sequences
from batchwright.formulations.reading import size_of
from batchwright.formulations.rtn.equipment import Equipment, Task, VirtualUnit
from batchwright.plant.model import Plant
from batchwright.schedule import Batch, CleaningRun
from batchwright.solvers.program import Values


def deal_out(plant: Plant, pools: Iterable[Equipment], values: Values) -> Sequences:
    batches, cleanings = [], []
    for pool in pools:
        unit = pool.lane.unit.name
        last_task = dict.fromkeys(pool.lane.copies, pool.lane.last_task or "")
        cleaned: dict[int, CleaningStart] = {}
        for copy, activity in _follow_copies(pool, values):
            if not isinstance(activity, BatchStart):
                cleaned[copy] = activity
                continue
            task, size = activity.mode.task, size_of(plant, activity, values)
            batches.append(Batch(unit, copy, task, activity.start, activity.end, size))
            if run := cleaned.pop(copy, None):
                where = (unit, copy, last_task[copy], task)
                cleanings.append(CleaningRun(*where, run.cleaning.name, run.start, run.end))
            last_task[copy] = task
    return batches, cleanings


def _follow_copies(pool: Equipment, values: Values) -> Iterator[tuple[int, Activity]]:
    # The copies in each virtual unit with their times of arrival, earliest first.
    present: defaultdict[VirtualUnit | None, list[tuple[int, int]]] = defaultdict(list)
    started = sorted((task for task in pool.tasks if values[task.runs] > 0.5), key=_turn)
    running = any(task.takes is None for task in started)
    first = None if running else pool.idle_after(pool.lane.last_task)
    present[first] = [(0, copy) for copy in pool.lane.copies]
    for task in started:
        for _ in range(round(values[task.runs])):
            _, copy = heapq.heappop(present[task.takes])
            heapq.heappush(present[task.gives], (task.end, copy))
            if task.activity:
                yield copy, task.activity


def _turn(task: Task) -> tuple[int, bool, bool]:
    """At one point, a copy can be cleaned in no time, then passed on, then start a batch."""
    return task.start, task.end > task.start, task.activity is None
