"""Batches that must run: those that are pinned, and those that a search keeps in place."""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import Model
from batchwright.formulations.scope import pinned_slots
from batchwright.solvers.algebra import total


def add(model: Model) -> None:
    """Exactly one of a forced batch's slots runs."""
    plant, program = model.plant, model.program
    running = [pin[:2] for pin in plant.pins if pin.start < 0]
    program.contradicted |= not all(pinned_slots(plant, pin) for pin in plant.pins)
    program.contradicted |= len({(p.unit, p.copy, p.start) for p in plant.pins}) < len(plant.pins)
    program.contradicted |= len(set(running)) < len(running)
    choices = defaultdict(list)
    for batch in model.all_batches:
        if batch.slot.forced:
            choices[batch.copy, batch.mode.task, batch.start].append(batch.runs)
    for where, starts in choices.items():
        if len(starts) == 1:
            program.lower[starts[0]] = 1
        else:
            model.add(total(starts) == 1, name=("pinned", where))
