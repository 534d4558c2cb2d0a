"""A linear program that stays in the solver, to be solved again under other bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from batchwright.solvers.program import Program
from batchwright.solvers.request import Request

Vector = NDArray[np.float64]
Indices = NDArray[np.int32]


class Relaxation(Protocol):
    def solve(self, lower: Vector, upper: Vector, cutoff: float) -> tuple[float, Vector] | None:
        """The least cost, less the program's constant, and its values, under these bounds.

        None if there is none. A solver may give up at `cutoff` in the same way, and may raise
        `TimeoutError` when the request's time is up.
        """


def can_dive(solver: str) -> bool:
    return solver in ("highs", "cbc")


@contextmanager
def relaxation_of(program: Program, request: Request, columns: Indices) -> Iterator[Relaxation]:
    """`columns` are those whose bounds will change."""
    from batchwright.solvers.loading import loaded

    module = import_module(f"batchwright.solvers.{request.solver}")
    with loaded(program.relaxed(), request, named=False) as model:
        yield module.Relaxation(model, program, request, columns)
