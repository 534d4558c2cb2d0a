"""The aggregate relaxation of the whole problem. Every schedule fits it, so it gives a bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from batchwright.formulations import flow
from batchwright.formulations.clock import Clock
from batchwright.formulations.model import BatchStart, Model
from batchwright.formulations.scope import Scope
from batchwright.plant.model import Mode, Plant


def aggregate_relaxation(
    plant: Plant, checkpoints: Iterable[int], *, counted: bool = False
) -> Model:
    """The linear program. With `counted`, `runs` is the number of batches whatever their size."""
    clock = Clock(plant.periods, checkpoints)
    return flow.build(plant, Scope([], clock, 0, -1, aggregate_from=0, counted=counted))


def batches_by_mode(model: Model) -> dict[Mode, list[BatchStart]]:
    batches = defaultdict(list)
    for activity in model.aggregated:
        if isinstance(activity, BatchStart):
            batches[activity.mode].append(activity)
    return batches


def estimate_columns(plant: Plant, checkpoints: Iterable[int]) -> int:
    """Roughly how many batches and shipments the relaxation has, without building it."""
    lengths = [end - start for start, end in Clock(plant.periods, checkpoints).intervals]
    count = len(plant.orders) * len(lengths) // 2
    for mode in plant.modes:
        # A start has a column of its own if it spans a checkpoint, and one more for each that it
        # can wait past.
        starts = sum(min(length, mode.duration + 1) for length in lengths)
        count += int(starts * (1 + min(mode.max_wait / plant.periods, 0.5) * len(lengths)))
    return count
