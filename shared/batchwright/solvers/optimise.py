"""Solve a program on any of the solvers."""

from __future__ import annotations

import copy
import math
from dataclasses import replace

from batchwright.solvers.program import Program
from batchwright.solvers.request import Answer, LazyRows, Request

_FAINT = 0.01


def optimise(program: Program, request: Request, lazy: LazyRows | None = None) -> Answer:
    """One call of the solver. Its answer may still break lazy rows."""
    if program.contradicted:
        return Answer("infeasible")
    if not program.rows:
        return _without_rows(program)
    if request.seconds <= 0:
        return Answer("stopped")
    if 0 < (largest := max(map(abs, program.costs))) < _FAINT:
        return _magnified(program, request, lazy, 1 / largest)
    # Each import loads a native library, so only the one in use is paid for.
    if request.solver == "highs":
        from batchwright.solvers import highs

        return highs.run(program, request)
    if request.solver == "cbc":
        from batchwright.solvers import cbc

        return cbc.run(program, request, lazy)
    from batchwright.solvers import gurobi

    return gurobi.run(program, request, lazy)


def _magnified(program: Program, request: Request, lazy: LazyRows | None, times: float) -> Answer:
    """A solver takes a cost below its tolerance for none."""
    larger, on_bound = copy.copy(program), request.on_bound
    larger.costs = [cost * times for cost in program.costs]
    larger.constant *= times
    if on_bound:
        request = replace(request, on_bound=lambda bound: on_bound(bound / times))
    answer = optimise(larger, replace(request, absolute_gap=request.absolute_gap * times), lazy)
    return replace(answer, bound=answer.bound / times)


def _without_rows(program: Program) -> Answer:
    values = [
        upper if cost < 0 else lower
        for lower, upper, cost in zip(program.lower, program.upper, program.costs, strict=True)
    ]
    if any(math.isinf(value) for value in values):
        return Answer("unbounded")
    return Answer("solved", values, program.cost_of(values))
