"""Deal a solution's counts out to the copies of each unit.

Copies in the same virtual unit are interchangeable, so each task may take any that is there.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

from batchwright.formulations.activities import Activity, BatchStart, CleaningStart
from batchwright.formulations.model import Sequences
from batchwright.formulations.reading import size_of
from batchwright.formulations.rtn.equipment import EquipmentPool, EquipmentTask, VirtualUnit
from batchwright.plant.model import Plant, Unit
from batchwright.schedule import Batch, CleaningRun
from batchwright.solvers.program import Values


def can_deal_out(unit: Unit) -> bool:
    """Whether a unit's copies can be pooled: no rule counts or sizes the batches of one copy."""
    diluted = {task for (_, task), change in unit.changes.items() if change.quality}
    return not unit.clean_every and not any(
        mode.batch_multiple or (mode.lengths and task in diluted)
        for task, mode in unit.modes.items()
    )


def deal_out(plant: Plant, pools: Iterable[EquipmentPool], values: Values) -> Sequences:
    batches, cleanings = [], []
    for pool in pools:
        unit = pool.copy.unit.name
        last_task = dict.fromkeys(pool.copy.numbers, pool.copy.outset.last_task or "")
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


def _follow_copies(pool: EquipmentPool, values: Values) -> Iterator[tuple[int, Activity]]:
    # The copies in each virtual unit with their times of arrival, earliest first.
    present: defaultdict[VirtualUnit | None, list[tuple[int, int]]] = defaultdict(list)
    started = sorted((task for task in pool.tasks if task.runs.value(values) > 0.5), key=_turn)
    running = any(task.takes is None for task in started)
    first = None if running else pool.idle_after(pool.copy.outset.last_task)
    present[first] = [(0, copy) for copy in pool.copy.numbers]
    for task in started:
        for _ in range(round(task.runs.value(values))):
            _, copy = heapq.heappop(present[task.takes])
            heapq.heappush(present[task.gives], (task.end, copy))
            if task.activity:
                yield copy, task.activity


def _turn(task: EquipmentTask) -> tuple[int, bool, bool]:
    """At one point, a copy can be cleaned in no time, then passed on, then start a batch."""
    return task.start, task.end > task.start, task.activity is None
