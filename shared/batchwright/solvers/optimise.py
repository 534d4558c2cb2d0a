"""Solve a program on any of the solvers."""

from __future__ import annotations

import math

from batchwright.solvers.program import Program
from batchwright.solvers.request import Answer, Request, SeparationOracle
from batchwright.solvers.scaling import Scaling


def optimise(program: Program, request: Request, lazy: SeparationOracle | None = None) -> Answer:
    """One call of the solver. Its answer may still break lazy rows."""
    if program.contradicted:
        return Answer("infeasible")
    if not program.rows:
        return _without_rows(program)
    if request.seconds <= 0:
        return Answer("stopped")
    scaling = Scaling(program)
    return scaling.answer(_run(scaling.program, scaling.request(request), scaling.lazy(lazy)))


def _run(program: Program, request: Request, lazy: SeparationOracle | None) -> Answer:
    # Each import loads a native library, so only the one in use is paid for.
    if request.solver == "highs":
        from batchwright.solvers import highs

        return highs.run(program, request)
    if request.solver == "cbc":
        from batchwright.solvers import cbc

        return cbc.run(program, request, lazy)
    from batchwright.solvers import gurobi

    return gurobi.run(program, request, lazy)


def _without_rows(program: Program) -> Answer:
    values = [
        upper if cost < 0 else lower
        for lower, upper, cost in zip(program.lower, program.upper, program.costs, strict=True)
    ]
    if any(math.isinf(value) for value in values):
        return Answer("unbounded")
    return Answer("solved", values, program.cost_of(values))
