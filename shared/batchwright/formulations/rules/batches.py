"""A column for each batch and cleaning that may start, and the limits on a batch's size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from batchwright.formulations.model import BatchStart, CleaningStart, Model
from batchwright.formulations.scope import Lane, Slot, is_up, pinned_slots
from batchwright.plant.model import Cleaning, Plant, Unit
from batchwright.solvers.program import Column, Program, Term, ones


def add_batches(model: Model, lane: Lane) -> list[BatchStart]:
    starts = [add_batch(model.program, lane, slot) for slot in lane.slots]
    model.batches += starts
    return starts


def add_batch(program: Program, lane: Lane, slot: Slot) -> BatchStart:
    count = len(lane.copies)
    runs = program.continuous(0, count) if slot.relaxed else program.integer(0, count)
    size = add_size(program, slot, runs)
    return BatchStart(lane, slot.mode, slot.start, slot.end, runs, size, slot.forced)


def add_size(program: Program, slot: Slot, runs: Column) -> Term:
    """Equations 4, 11, 23 and 24. A size that is no choice needs no column."""
    mode = slot.mode
    if slot.size is not None:
        return runs, slot.size
    if mode.min_batch == mode.max_batch:
        return runs, mode.max_batch
    size = program.continuous(0, mode.max_batch * program.upper[runs])
    program.at_most([(size, 1), (runs, -mode.max_batch)], 0)
    if mode.min_batch:
        program.at_least([(size, 1), (runs, -mode.min_batch)], 0)
    return size, 1.0


def scale_sizes(model: Model) -> None:
    """Let the solver see each batch's size at the scale of its task."""
    sizes = model.plant.magnitudes.sizes
    for batch in model.all_batches:
        if (column := batch.size[0]) != batch.runs:
            model.program.magnitudes[column] = sizes[batch.mode.task]


def run_what_is_forced(model: Model) -> None:
    """Pinned batches, and those that a search keeps in place."""
    plant, program = model.plant, model.program
    program.contradicted |= not all(pinned_slots(plant, pin) for pin in plant.pins)
    program.contradicted |= len({(p.unit, p.copy, p.start) for p in plant.pins}) < len(plant.pins)
    running = [pin[:2] for pin in plant.pins if pin.start < 0]
    program.contradicted |= len(set(running)) < len(running)
    groups = defaultdict(list)
    for batch in model.all_batches:
        if batch.forced:
            groups[batch.lane, batch.mode, batch.start].append(batch.runs)
    for columns in groups.values():
        if len(columns) == 1:
            program.lower[columns[0]] = 1
        else:
            program.equal(ones(columns), 1)


def cleanings_of(unit: Unit) -> list[Cleaning]:
    """Each cleaning that some change on the unit may take, once."""
    return list({way: None for change in unit.changes.values() for way in change.cleanings})


def add_every_cleaning(model: Model, lane: Lane) -> list[CleaningStart]:
    starts = range(model.plant.periods)
    ways = cleanings_of(lane.unit)
    return [run for way in ways for run in add_cleanings(model, lane, way, starts)]


def add_cleanings(
    model: Model, lane: Lane, cleaning: Cleaning, starts: Iterable[int]
) -> list[CleaningStart]:
    program = model.program
    added = [
        CleaningStart(lane, cleaning, start, end, program.integer(0, len(lane.copies)))
        for start in starts
        if (end := start + cleaning.duration) <= model.plant.periods
        and is_up(lane.unit, start, end)
    ]
    model.cleanings += added
    return added


def is_formality(cleaning: Cleaning) -> bool:
    return cleaning == Cleaning(None, 0, 0.0)


def can_pay(plant: Plant, cleaning: Cleaning) -> bool:
    """Whether a schedule could gain by running it where no change needs it."""
    paid_to_use = any(min(plant.resources[use.resource].price) < 0 for use in cleaning.uses)
    return bool(cleaning.inputs or cleaning.outputs or paid_to_use or cleaning.cost < 0)


def is_binding(plant: Plant, cleaning: Cleaning) -> bool:
    """Whether a model must tie it to a change. Any other is simply dropped where it is spare."""
    return can_pay(plant, cleaning) or (plant.past is not None and not is_formality(cleaning))
