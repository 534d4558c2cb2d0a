"""A linear program that stays in the solver, to be solved again under other bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from batchwright.solvers.program import Program
from batchwright.solvers.request import Indices, Request, Vector


class Relaxation(Protocol):
    """A loaded linear program that can be solved again and again under new bounds."""

    def solve(self, lower: Vector, upper: Vector, cutoff: float) -> tuple[float, Vector] | None:
        """The least cost, less the program's constant, and its values, under these bounds.

        None if there is none. A solver may give up at `cutoff` in the same way, and may raise
        `TimeoutError` when the request's time is up.
        """


def can_dive(solver: str) -> bool:
    return solver in ("highs", "cbc")


@contextmanager
def relaxation_of(program: Program, request: Request, columns: Indices) -> Iterator[Relaxation]:
    """Load a program's linear relaxation. `columns` are those whose bounds will change."""
    from batchwright.solvers.loading import loaded

    with loaded(program.relaxed(), request, named=False) as model:
        if request.solver == "highs":
            from batchwright.solvers.highs import HighsRelaxation

            yield HighsRelaxation(model, program, request, columns)
        else:
            from batchwright.solvers.cbc import CbcRelaxation

            yield CbcRelaxation(model, program, request, columns)
