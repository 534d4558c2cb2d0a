"""The batches of an aggregate relaxation, grouped into the big buckets of a lot-sizing model."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

from batchwright.formulations.activities import BatchStart
from batchwright.formulations.model import Model
from batchwright.plant.model import Mode
from batchwright.solvers.algebra import Expression, total


class Buckets:
    """Spans of time between some of the checkpoints. A batch belongs to the one it starts in."""

    def __init__(self, model: Model, boundaries: Iterable[int]) -> None:
        self.points = sorted({0, model.plant.periods, *boundaries})
        self._batches: defaultdict[tuple[Mode, int], list[BatchStart]] = defaultdict(list)
        for batch in model.all_batches:
            if batch.start >= 0:
                self._batches[batch.mode, self.containing(batch.start)].append(batch)

    def __len__(self) -> int:
        return len(self.points) - 1

    def containing(self, period: int) -> int:
        return min(max(bisect_right(self.points, period) - 1, 0), len(self) - 1)

    def batches(self, mode: Mode, bucket: int) -> list[BatchStart]:
        return self._batches[mode, bucket]

    def runs(self, mode: Mode, bucket: int) -> Expression:
        """The number of batches."""
        return total(batch.runs for batch in self._batches[mode, bucket])

    def output(self, mode: Mode, bucket: int, material: str) -> Expression:
        """What the batches make of a material."""
        return total(
            batch.quantity(flow.amount, flow.fraction)
            for batch in self._batches[mode, bucket]
            for flow in mode.outputs
            if flow.material == material
        )
