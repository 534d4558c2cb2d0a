"""A cleaning takes place only as part of a change.

Equations 7 and 33 ask for a cleaning where one is needed, and allow one anywhere else. That is
harmless until a cleaning does something of worth, such as using up a waste.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from batchwright.formulations.model import BatchStart, CleaningStart, Model
from batchwright.formulations.rules.batches import is_binding
from batchwright.formulations.scope import Lane
from batchwright.plant.model import Cleaning
from batchwright.solvers.program import Column, Terms, minus, ones

# The terms that are 1 if a task was the last to start before a point.
Memory = Callable[[str, int], Terms]


def remember_last_task(model: Model, lane: Lane, starts: list[BatchStart]) -> Memory:
    """The memory of equations 30 to 32, for a framework that has none of its own."""
    program = model.program
    begun = defaultdict(list)
    for batch in starts:
        begun[batch.mode.task, batch.start].append(batch.runs)
    running = max((b for b in starts if b.start < 0), key=lambda b: b.start, default=None)
    first = running.mode.task if running else lane.last_task
    tasks = list(dict.fromkeys([*lane.unit.modes, first]))
    memory = {(task, 0): program.continuous(task == first, task == first) for task in tasks}
    for point in range(1, model.plant.periods + 1):
        for task in tasks:
            memory[task, point] = now = program.continuous(0, 1)
            started = ones(begun[task or "", point - 1])
            program.at_least([(now, 1), *minus(started)], 0)
            program.at_most([(now, 1), (memory[task, point - 1], -1), *minus(started)], 0)
        program.equal(ones(memory[task, point] for task in tasks), 1)
    return lambda task, point: ones([memory[task, point]]) if task in tasks else []


def tie_cleanings_to_changes(
    model: Model,
    lane: Lane,
    starts: list[BatchStart],
    cleanings: list[CleaningStart],
    memory: Memory | None = None,
) -> None:
    """A finished cleaning stays pending until the next batch, whose change must list it."""
    plant, program = model.plant, model.program
    binding = [run for run in cleanings if is_binding(plant, run.cleaning)]
    if not binding:
        return
    memory = memory or remember_last_task(model, lane, starts)
    _not_during_a_batch(model, starts, binding)
    finished = {(run.cleaning, run.end): run.runs for run in binding}
    begun: defaultdict[int, defaultdict[str, Terms]] = defaultdict(lambda: defaultdict(list))
    for batch in starts:
        begun[batch.start][batch.mode.task].append((batch.runs, 1))
    leads_from: defaultdict[tuple[Cleaning, str], list[str]] = defaultdict(list)
    for (before, after), change in lane.unit.changes.items():
        for cleaning in change.cleanings:
            leads_from[cleaning, after].append(before)
    pending: dict[Cleaning, Terms] = {run.cleaning: [] for run in binding}
    for point in range(plant.periods + 1):
        taken: defaultdict[Cleaning, list[Column]] = defaultdict(list)
        for task, started in begun[point].items():
            takes = []
            for cleaning in pending:
                if sources := leads_from[cleaning, task]:
                    take = program.continuous(0, 1)
                    came_from = [term for source in sources for term in memory(source, point)]
                    program.at_most([(take, 1), *minus(came_from)], 0)
                    taken[cleaning].append(take)
                    takes.append(take)
            program.at_most([*ones(takes), *minus(started)], 0)
        for cleaning, earlier in pending.items():
            left = program.continuous(0, point < plant.periods)
            done = ones([finished[cleaning, point]]) if (cleaning, point) in finished else []
            program.equal([(left, 1), *ones(taken[cleaning]), *minus(earlier + done)], 0)
            pending[cleaning] = [(left, 1)]
        busy = [term for terms in (*pending.values(), *begun[point].values()) for term in terms]
        program.at_most(busy, 1)


def _not_during_a_batch(
    model: Model, starts: list[BatchStart], cleanings: list[CleaningStart]
) -> None:
    """A cleaning of no duration takes up no period, so nothing else keeps it out of a batch."""
    instant = [run for run in cleanings if run.start == run.end]
    inside = defaultdict(list)
    for batch in starts if instant else ():
        for point in range(batch.start + 1, batch.end):
            inside[point].append(batch.runs)
    for run in instant:
        if inside[run.start]:
            model.program.at_most(ones([run.runs, *inside[run.start]]), 1)
