"""A change's cleaning takes place only as part of that change.

Equations 7 and 33 ask for a cleaning where one is needed, and allow one anywhere else. That is
harmless until a cleaning does something of worth, such as using up a waste.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from batchwright.formulations.activities import BatchStart, CleaningStart, label_of
from batchwright.formulations.cleanings import is_linked, keep_out_of
from batchwright.formulations.model import Model, new_ledger
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import Cleaning
from batchwright.solvers.algebra import ZERO, Expression, Sum, total

# 1 if a task was the last to start before a point.
Memory = Callable[[str, int], Expression]


def first_task(copy: UnitCopy, batches: list[BatchStart]) -> str | None:
    """The task that a copy remembers at time 0: that of its running batch, or else its last."""
    running = max((b for b in batches if b.start < 0), key=lambda b: b.start, default=None)
    return running.mode.task if running else copy.outset.last_task


def link_cleanings_to_changes(
    model: Model,
    copy: UnitCopy,
    batches: list[BatchStart],
    cleanings: list[CleaningStart],
    memory: Memory | None = None,
) -> None:
    """A finished cleaning stays pending until the next batch, whose change must list it."""
    ways = dict.fromkeys(run.cleaning for run in cleanings)
    pending = {way: ZERO for way in ways if is_linked(model.plant, copy.unit, way)}
    if not pending:
        return
    last_was = memory or _remember_last_task(model, copy, batches)
    linked = [run for run in cleanings if run.cleaning in pending]
    keep_out_of(model, batches, linked)
    finished = {(run.cleaning, run.end): run.runs for run in linked}
    begun: defaultdict[int, defaultdict[str, Sum]] = defaultdict(lambda: defaultdict(Sum))
    for batch in batches:
        begun[batch.start][batch.mode.task] += batch.runs
    leads_from: defaultdict[tuple[Cleaning, str], list[str]] = defaultdict(list)
    for (before, after), change in copy.unit.changes.items():
        for way in change.cleanings:
            leads_from[way, after].append(before)
    for t in range(model.plant.periods + 1):
        taken: defaultdict[Cleaning, Sum] = defaultdict(Sum)
        for task, started in begun[t].items():
            takes = Sum()
            for way in pending:
                if sources := leads_from[way, task]:
                    where = (copy, label_of(way), task, t)
                    take = model.continuous(0, 1, name=("taken", where))
                    came_from = total(last_was(source, t) for source in sources)
                    model.add(take <= came_from, name=("taken_for_its_change", where))
                    taken[way] += take
                    takes += take
            model.add(takes <= started, name=("taken_by_a_batch", copy, task, t))
        for way, earlier in pending.items():
            label, most = label_of(way), int(t < model.plant.periods)
            pending[way] = left = model.continuous(0, most, name=("pending", copy, label, t))
            arrived = earlier + finished.get((way, t), ZERO)
            model.add(left + taken[way] == arrived, name=("pending_balance", copy, label, t))
        busy = total([*pending.values(), *begun[t].values()])
        model.add(busy <= 1, name=("none_left_pending", copy, t))


def _remember_last_task(model: Model, copy: UnitCopy, batches: list[BatchStart]) -> Memory:
    """The memory of equations 30 to 32, for a framework that has none of its own."""
    begun = new_ledger()
    for batch in batches:
        begun[batch.mode.task][batch.start] += batch.runs
    first = first_task(copy, batches)
    tasks = list(dict.fromkeys([*copy.unit.modes, first]))
    last: dict[tuple[str | None, int], Expression] = {(first, 0): ZERO + 1}
    for t in range(1, model.plant.periods + 1):
        for task in tasks:
            where = (copy, task, t)
            last[task, t] = now = model.continuous(0, 1, name=("last_task", where))
            started, earlier = begun[task or ""][t - 1], last.get((task, t - 1), ZERO)
            model.add(now >= started, name=("last_task_set", where))
            model.add(now <= earlier + started, name=("last_task_kept", where))
        model.add(total(last[task, t] for task in tasks) == 1, name=("one_last_task", copy, t))
    return lambda task, t: last.get((task, t), ZERO)
