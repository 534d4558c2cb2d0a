"""The tasks of one kind of unit: its batches, and those generated from its changeover rules."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.activities import BatchStart
from batchwright.formulations.batches import add_batches, new_batch
from batchwright.formulations.cleanings import add_cleanings
from batchwright.formulations.model import Model
from batchwright.formulations.quality import (
    add_flexible_run,
    back_to_back,
    dilute,
    hold_output,
    prompt_batches,
)
from batchwright.formulations.rtn.equipment import EquipmentPool, VirtualUnit
from batchwright.plant.model import Quality
from batchwright.solvers.algebra import total


def add_tasks(model: Model, pool: EquipmentPool) -> None:
    """A batch takes a copy that is ready for its task, and gives back one that is idle after it."""
    batches = add_batches(model, pool.copy, "y")
    for batch in batches:
        pool.perform(pool.ready_for(batch.mode.task), batch, pool.idle_after(batch.mode.task))
    if pool.copy.unit.changes:
        add_changes(model, pool, batches)
        add_quality_chains(model, pool, batches)


def add_changes(model: Model, pool: EquipmentPool, batches: list[BatchStart]) -> None:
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
            change = pool.copy.unit.changes.get((before, task)) if before else None
            if change is None:
                sources[pool.idle_after(before)] = None
                continue
            for cleaning in change.cleanings:
                sources[cleaned] = None
                in_time = range(max(starts[ready]) - cleaning.duration + 1)
                for run in add_cleanings(model, pool.copy, cleaning, in_time, "y", before, task):
                    pool.perform(pool.idle_after(before), run, cleaned)
        for source in sources:
            for t in sorted(starts[ready]):
                pool.pass_on(source, ready, t)


def add_quality_chains(model: Model, pool: EquipmentPool, batches: list[BatchStart]) -> None:
    """The paper's figure 9. All changes into a task by the same kind of run share one chain."""
    sources: defaultdict[tuple[str, Quality], list[VirtualUnit]] = defaultdict(list)
    last_tasks = set(pool.last_tasks)
    for (before, task), change in pool.copy.unit.changes.items():
        if change.quality and before in last_tasks:
            sources[task, change.quality].append(pool.idle_after(before))
    prompt = prompt_batches(batches)
    for chain, ((task, quality), idle) in enumerate(sources.items(), start=1):
        for t in range(model.plant.periods):
            if pool.copy.unit.modes[task].lengths:
                # Batches of many lengths make no single chain, so the ordinary ones serve.
                if q := add_flexible_run(model, prompt, task, quality, t):
                    entering = total(pool.pass_on(unit, pool.ready_for(task), t) for unit in idle)
                    model.add(entering == q, name=("run_begins", pool.copy, task, t))
            elif ordinary := back_to_back(prompt, task, t, quality.batches):
                entrance = _add_chain(model, pool, chain, quality, ordinary)
                for unit in idle:
                    pool.pass_on(unit, entrance, t)


def _add_chain(
    model: Model, pool: EquipmentPool, chain: int, quality: Quality, ordinary: list[BatchStart]
) -> VirtualUnit:
    """An auxiliary twin of each batch, joined by virtual units in which no copy can wait."""
    task = ordinary[0].mode.task
    twins = [
        new_batch(model, batch.copy, batch.slot, f"y_run{chain}_batch{position}")
        for position, batch in enumerate(ordinary, start=1)
    ]
    model.batches += twins
    entrance = takes = VirtualUnit("diluting", (task, chain, 0))
    for done, batch in enumerate(twins[:-1], start=1):
        gives = VirtualUnit("diluting", (task, chain, done))
        pool.perform(takes, batch, gives)
        takes = _clean_within_run(model, pool, batch, gives)
    pool.perform(takes, twins[-1], pool.idle_after(task))
    if quality.volume:
        # Runs that start together share their sizes equally, so one row serves them all.
        dilute(model, twins[0].runs, twins, quality.volume)
    if quality.hold:
        for batch in twins:
            hold_output(model, batch, twins[-1].end)
    return entrance


def _clean_within_run(
    model: Model, pool: EquipmentPool, batch: BatchStart, link: VirtualUnit
) -> VirtualUnit:
    """A rule from a task to itself also holds inside a run, where it gets no time."""
    change = pool.copy.unit.changes.get((batch.mode.task, batch.mode.task))
    if change is None:
        return link
    cleaned = VirtualUnit("diluting", (link.of, "cleaned"))
    for cleaning in change.cleanings:
        if not cleaning.duration:
            for run in add_cleanings(model, pool.copy, cleaning, [batch.end], "y", link):
                pool.perform(link, run, cleaned)
    return cleaned
