"""`batch_multiple`: a batch's size is a whole number of some amount."""

from __future__ import annotations

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Variable


def add(model: Model) -> None:
    """b[i,j,t] = multiple * n[i,j,t], with n integer."""
    for batch in model.batches:
        multiple = batch.mode.batch_multiple
        if multiple and isinstance(batch.size, Variable) and not batch.slot.relaxed:
            n = model.integer(0, round(batch.timing.max_batch / multiple), name=("n", batch))
            model.add(batch.size == multiple * n, name=("batch_multiple", batch))
