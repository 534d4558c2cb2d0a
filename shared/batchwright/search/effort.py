"""How much time a model of some size deserves."""

from __future__ import annotations

from batchwright.formulations.flow.estimate import estimate
from batchwright.plant.model import Plant

_SMALL = 12_000  # terms


def is_small(plant: Plant) -> bool:
    """Whether a solver is likely to prove the whole model in seconds."""
    return estimate(plant) <= _SMALL


def opening_for_proof(plant: Plant, threads: int) -> float:
    """For how many seconds the bound has a core before the search shares it."""
    if is_small(plant):
        return 1.5 if threads == 1 else 10.0
    return 0.3 if threads == 1 else 1.0
