"""The prover's share of a core, by the size of the whole model."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from batchwright.formulations import size
from batchwright.formulations.catalogue import FLOW
from batchwright.plant.model import Plant
from batchwright.search.params import BOUNDS


class ProverShare(NamedTuple):
    """The prover's first turn, and the least and greatest share of the time after it."""

    opening: float  # seconds
    least: float
    most: float


@lru_cache(maxsize=1)
def _flow_terms(plant: Plant) -> float:
    return size.terms(plant, FLOW, lazy=False, most=BOUNDS.medium_terms)


def is_small(plant: Plant) -> bool:
    """Whether a solver is likely to prove the whole model in seconds."""
    return _flow_terms(plant) <= BOUNDS.small_terms


def prover_share(plant: Plant, threads: int, seconds: float) -> ProverShare:
    alone = threads == 1
    # A time-indexed model bounds a makespan poorly, however small it is.
    if is_small(plant) and not plant.weights.makespan:
        return (
            ProverShare(min(0.3, seconds / 8), 0.7, 0.9) if alone else ProverShare(20.0, 0.8, 0.95)
        )
    if _flow_terms(plant) <= BOUNDS.medium_terms:
        return ProverShare(0.2, 0.15, 0.8) if alone else ProverShare(0.3, 0.3, 0.95)
    return ProverShare(0.2, 0.1, 0.5) if alone else ProverShare(0.4, 0.15, 0.8)
