"""`batch_multiple`: a batch's size is a whole number of some amount."""

from __future__ import annotations

from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Variable


def add(model: Model) -> None:
    """b[i,j,t] = multiple * n[i,j,t], with n integer."""
    if not any(mode.batch_multiple for mode in model.plant.modes):
        return
    sizes = {batch[:5]: batch.size for batch in model.scope.reference.batches}
    for batch in model.batches:
        multiple = batch.mode.batch_multiple
        if multiple and isinstance(batch.size, Variable) and not batch.slot.relaxed:
            n = model.integer(0, round(batch.timing.max_batch / multiple), name=("n", batch))
            model.add(batch.size == multiple * n, name=("batch_multiple", batch))
            where = (
                batch.mode.unit,
                batch.copy.numbers[0],
                batch.mode.task,
                batch.start,
                batch.end,
            )
            model.warm_start[n.column] = round(sizes.get(where, 0.0) / multiple)
