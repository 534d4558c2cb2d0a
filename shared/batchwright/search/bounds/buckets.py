"""The batches of an aggregate relaxation, grouped into the big buckets of a lot-sizing model."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

from batchwright.formulations.model import BatchStart, Model
from batchwright.plant.model import Mode
from batchwright.solvers.program import Terms, ones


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

    def runs(self, mode: Mode, bucket: int) -> Terms:
        """The number of batches."""
        return ones(batch.runs for batch in self._batches[mode, bucket])

    def output(self, mode: Mode, bucket: int, material: str) -> Terms:
        """What the batches make of a material."""
        return [
            term
            for batch in self._batches[mode, bucket]
            for flow in mode.outputs
            if flow.material == material
            for term in batch.quantity(flow.amount, flow.fraction)
        ]
