"""What is asked of a solver, and what it answers."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from batchwright.solvers.program import Column, Constraint, Values

TOLERANCE = 1e-6

Vector = NDArray[np.float64]
Indices = NDArray[np.int32]


class SeparationOracle(Protocol):
    """What a solver needs of lazy constraints: those that a solution violates."""

    def violated(self, values: Values) -> list[Constraint]:
        """The rows to add because of these values, which may be fractional."""


class LazyConstraints(SeparationOracle, Protocol):
    """Constraints that a model leaves out at first. They come in families, alike but for a time.

    `written` is the record of the families that one program has been given. It starts empty.
    """

    def separate(self, solutions: Sequence[Values], written: set[Hashable]) -> list[Constraint]:
        """The unwritten families in which these solutions violate a row."""

    def likeliest(self, terms: int, written: set[Hashable]) -> list[Constraint]:
        """Unwritten families, the likeliest to be violated first, until they hold so many terms."""


@dataclass(frozen=True)
class Request:
    """The limits, settings and listeners of one call of a solver."""

    solver: str
    seconds: float
    gap: float = 1e-7
    absolute_gap: float = 1e-7
    tolerance: float = TOLERANCE  # how far from a whole number still counts as one
    threads: int = 1
    seed: int = 0
    # Values to start from. The solver completes them, unless `on_bound` is set: it would report
    # the bounds of that smaller search as its own, so a listener needs every column given.
    start: Mapping[Column, float] | None = None
    quick: bool = False  # one of many small searches: spend little on proof
    interior: bool = False  # for a large linear program
    presolve: bool = True
    verbose: bool = False
    on_solution: Callable[[Values], None] | None = None
    on_bound: Callable[[float], None] | None = None
    is_futile: Callable[[], bool] | None = None  # asked now and then; all but CBC stop once it is


@dataclass(frozen=True)
class Answer:
    """What a solver found: a status, the best values, and a lower bound on the cost."""

    # `solved` is within the request's gap; `stopped` proves nothing beyond `bound`.
    status: Literal["solved", "stopped", "infeasible", "unbounded"]
    values: Values | None = None
    bound: float = -math.inf
