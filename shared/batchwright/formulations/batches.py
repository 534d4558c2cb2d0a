"""The variables of the batches that may start, and the limits on their sizes."""

from __future__ import annotations

from batchwright.formulations.activities import BatchStart
from batchwright.formulations.model import Model
from batchwright.formulations.scope import Slot, UnitCopy
from batchwright.solvers.algebra import Variable


def add_batches(model: Model, copy: UnitCopy, symbol: str) -> list[BatchStart]:
    """Equations 6 and 12: for each slot an integer start, called `symbol`, and a size b >= 0."""
    batches = [new_batch(model, copy, slot, symbol) for slot in copy.slots]
    model.batches += batches
    return batches


def new_batch(model: Model, copy: UnitCopy, slot: Slot, symbol: str) -> BatchStart:
    new = model.continuous if slot.relaxed else model.integer
    return with_size(model, copy, slot, new(0, len(copy.numbers), name=(symbol, copy, slot)))


def with_size(model: Model, copy: UnitCopy, slot: Slot, w: Variable) -> BatchStart:
    """The batches that `w` counts. A size that is no choice needs no variable."""
    mode, largest = slot.mode, slot.timing.max_batch
    if slot.size is not None:
        return BatchStart(copy, slot, w, slot.size * w)
    if mode.min_batch == largest:
        return BatchStart(copy, slot, w, largest * w)
    magnitude, count = model.plant.magnitudes.sizes[mode.task], model.program.upper[w.column]
    b = model.program.amount(magnitude, 0, largest and largest * count, name=("b", copy, slot))
    limit_batch_size(model, batch := BatchStart(copy, slot, w, b))
    return batch


def limit_batch_size(model: Model, batch: BatchStart) -> None:
    """Equations 4, 11, 23 and 24: Vmin * w[i,j,t] <= b[i,j,t] <= Vmax * w[i,j,t].

    Where the duration depends on the size, Vmax is what this slot has the time to make.
    """
    w, b = batch.runs, batch.size
    model.add(b <= batch.timing.max_batch * w, name=("max_batch", batch))
    if batch.mode.min_batch:
        model.add(b >= batch.mode.min_batch * w, name=("min_batch", batch))
