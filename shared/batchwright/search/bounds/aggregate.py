"""The aggregate relaxation of the whole problem. Every schedule fits it, so it gives a bound."""

from __future__ import annotations

from collections.abc import Iterable

from batchwright.formulations import flow
from batchwright.formulations.model import Model
from batchwright.formulations.scope import Scope
from batchwright.formulations.time_grid import TimeGrid
from batchwright.plant.model import Plant


def aggregate_relaxation(
    plant: Plant, checkpoints: Iterable[int], *, counted: bool = False
) -> Model:
    """The linear program. With `counted`, `runs` is the number of batches whatever their size."""
    grid = TimeGrid(plant.periods, checkpoints)
    return flow.build(plant, Scope([], grid, 0, -1, aggregate_from=0, counted=counted))


def estimate_columns(plant: Plant, checkpoints: Iterable[int]) -> int:
    """Roughly how many batches and shipments the relaxation has, without building it."""
    lengths = [end - start for start, end in TimeGrid(plant.periods, checkpoints).intervals]
    count = len(plant.orders) * len(lengths) // 2
    for mode in plant.modes:
        # A start has a column of its own if it spans a checkpoint, and one more for each that it
        # can wait past.
        starts = sum(min(length, mode.longest + 1) for length in lengths) * max(
            len(mode.lengths), 1
        )
        count += int(starts * (1 + min(mode.max_wait / plant.periods, 0.5) * len(lengths)))
    return count
