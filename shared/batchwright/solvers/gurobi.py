"""Gurobi, whose lazy callback can be trusted. python-mip relays none of its progress."""

from __future__ import annotations

import math

import mip

from batchwright.solvers.generator import RowGenerator
from batchwright.solvers.loading import loaded
from batchwright.solvers.program import Program
from batchwright.solvers.request import Answer, LazyConstraints, Request

_Status = mip.OptimizationStatus


def run(program: Program, request: Request, lazy: LazyConstraints | None = None) -> Answer:
    with loaded(program, request, named=True) as model:
        return _solve(model, program, request, lazy)


def _solve(
    model: mip.Model, program: Program, request: Request, lazy: LazyConstraints | None
) -> Answer:
    if lazy:
        model.lazy_constrs_generator = RowGenerator(lazy, len(program.costs))
    if not request.presolve:
        model.preprocess = 0
    if request.start:
        model.start = [(model.vars[column], value) for column, value in request.start.items()]
    status = model.optimize(max_seconds=request.seconds)
    if status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE):
        return Answer("infeasible")
    if status == _Status.UNBOUNDED:
        return Answer("unbounded")
    if status not in (_Status.OPTIMAL, _Status.FEASIBLE):
        return Answer("stopped")
    values = [variable.x for variable in model.vars]
    if any(program.is_integer):
        bound = model.objective_bound + program.constant
    else:
        bound = program.cost_of(values) if status == _Status.OPTIMAL else -math.inf
    return Answer("solved" if status == _Status.OPTIMAL else "stopped", values, bound)
