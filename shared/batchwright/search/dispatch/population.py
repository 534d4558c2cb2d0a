"""Population annealing (Hukushima and Iba, 2003): replicas cool together, and the fit multiply.

One long cooling freezes into whichever basin it happens to be in. A population chooses among many.
"""

from __future__ import annotations

import math
from random import Random

from batchwright.search.dispatch.core.lots import PriorityList


class Population:
    """Replicas that take turns. After each generation they are resampled by Boltzmann weights."""

    def __init__(self, solution: PriorityList, size: int, random: Random) -> None:
        self._size, self._random = size, random
        self._waiting = [solution] * size
        self._done: list[tuple[PriorityList, float]] = []
        self._temperature = 0.0  # of the last resampling

    def next(self, temperature: float) -> PriorityList:
        """The replica whose turn it is."""
        if not self._waiting:
            self._resample(1 / temperature - 1 / (self._temperature or temperature))
            self._temperature = temperature
        return self._waiting.pop()

    def put(self, solution: PriorityList, energy: float) -> None:
        """Take a replica back, with its mean energy over its turn."""
        self._done.append((solution, energy))

    def _resample(self, cooled: float) -> None:
        """Systematic resampling, which loses no replica while their weights are alike."""
        least = min(energy for _, energy in self._done)
        weights = [math.exp(-max(cooled, 0.0) * (energy - least)) for _, energy in self._done]
        stride = sum(weights) / self._size
        position = self._random.random() * stride
        for (solution, _), weight in zip(self._done, weights, strict=True):
            while position < weight:
                self._waiting.append(solution)
                position += stride
            position -= weight
        self._done = []
