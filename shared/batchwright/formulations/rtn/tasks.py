"""The tasks of one kind of unit: its batches, and those generated from its changeover rules."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import BatchStart, Model
from batchwright.formulations.rtn.equipment import Equipment, VirtualUnit
from batchwright.formulations.rules.batches import add_batch, add_batches, add_cleanings
from batchwright.formulations.rules.quality import back_to_back, dilute, hold_output, prompt_batches
from batchwright.formulations.scope import Slot
from batchwright.plant.model import Quality


def add_tasks(model: Model, pool: Equipment) -> None:
    batches = add_batches(model, pool.lane)
    for batch in batches:
        pool.perform(pool.ready_for(batch.mode.task), batch, pool.idle_after(batch.mode.task))
    if pool.lane.unit.changes:
        add_changes(model, pool, batches)
        add_quality_runs(model, pool, batches)


def add_changes(model: Model, pool: Equipment, batches: list[BatchStart]) -> None:
    """The paper's figure 8. A forbidden change is one that no task makes."""
    starts: defaultdict[VirtualUnit, set[int]] = defaultdict(set)
    task_of = {}
    for batch in batches:
        if batch.start >= 0:
            starts[pool.ready_for(batch.mode.task)].add(batch.start)
            task_of[pool.ready_for(batch.mode.task)] = batch.mode.task
    for ready, task in task_of.items():
        cleaned = pool.cleaned_for(task)
        sources: dict[VirtualUnit, None] = {}
        for before in pool.last_tasks:
            change = pool.lane.unit.changes.get((before, task)) if before else None
            if change is None:
                sources[pool.idle_after(before)] = None
            for cleaning in change.cleanings if change else ():
                sources[cleaned] = None
                in_time = range(max(starts[ready]) - cleaning.duration + 1)
                for run in add_cleanings(model, pool.lane, cleaning, in_time):
                    pool.perform(pool.idle_after(before), run, cleaned)
        for source in sources:
            for start in sorted(starts[ready]):
                pool.pass_on(source, ready, start)


def add_quality_runs(model: Model, pool: Equipment, batches: list[BatchStart]) -> None:
    """The paper's figure 9. All changes into a task by the same kind of run share one chain."""
    sources: defaultdict[tuple[str, Quality], list[str]] = defaultdict(list)
    last_tasks = set(pool.last_tasks)
    for (before, task), change in pool.lane.unit.changes.items():
        if change.quality and before in last_tasks:
            sources[task, change.quality].append(before)
    prompt = prompt_batches(batches)
    for (task, quality), befores in sources.items():
        for start in range(model.plant.periods):
            if ordinary := back_to_back(prompt, task, start, quality.batches):
                entrance = _add_chain(model, pool, quality, ordinary)
                for before in befores:
                    pool.pass_on(pool.idle_after(before), entrance, start)


def _add_chain(
    model: Model, pool: Equipment, quality: Quality, ordinary: list[BatchStart]
) -> VirtualUnit:
    """An auxiliary twin of each batch, joined by virtual units in which no copy can wait."""
    task = ordinary[0].mode.task
    chain = [_twin(model, batch) for batch in ordinary]
    entrance = takes = VirtualUnit("diluting", (task, quality, 0))
    for done, batch in enumerate(chain[:-1], start=1):
        gives = VirtualUnit("diluting", (task, quality, done))
        pool.perform(takes, batch, gives)
        takes = _clean_within_run(model, pool, batch, gives)
    pool.perform(takes, chain[-1], pool.idle_after(task))
    if quality.volume:
        # Runs that start together share their sizes equally, so one row serves them all.
        dilute(model, chain, chain[0].runs, quality.volume)
    for batch in chain if quality.hold else ():
        hold_output(model, batch, chain[-1].end)
    return entrance


def _twin(model: Model, batch: BatchStart) -> BatchStart:
    pinned_size = batch.size[1] if batch.forced else None
    slot = Slot(batch.mode, batch.start, batch.end, batch.forced, pinned_size)
    model.batches.append(twin := add_batch(model.program, batch.lane, slot))
    return twin


def _clean_within_run(
    model: Model, pool: Equipment, batch: BatchStart, link: VirtualUnit
) -> VirtualUnit:
    """A rule from a task to itself also holds inside a run, where it gets no time."""
    change = pool.lane.unit.changes.get((batch.mode.task, batch.mode.task))
    if change is None:
        return link
    cleaned = VirtualUnit("diluting", (link.of, "cleaned"))
    for cleaning in change.cleanings:
        if not cleaning.duration:
            for run in add_cleanings(model, pool.lane, cleaning, [batch.end]):
                pool.perform(link, run, cleaned)
    return cleaned
