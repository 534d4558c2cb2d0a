"""A program as a python-mip model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import mip

from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import Column, Constraint, Program
from batchwright.solvers.request import Request

SEEDS = 2_000_000_000  # Gurobi's largest seed, a little under the largest C int


def name_of(column: Column) -> str:
    return f"x{column}"


@contextmanager
def loaded(
    program: Program, request: Request, *, named: bool, into: mip.Model | None = None
) -> Iterator[mip.Model]:
    """The program in a new model, or in the empty one given. Frees the native model at once.

    Left to the collector, that can happen inside another solve's callback, where it takes HiGHS's
    scheduler away, or while cffi holds a lock that the destructor then waits on for ever.
    """
    model = mip.Model(solver_name=request.solver.upper()) if into is None else into
    try:
        _load(model, program, request, named=named)
        yield model
    finally:
        model.solver = None


@collector_paused()
def _load(model: mip.Model, program: Program, request: Request, *, named: bool) -> None:
    """The model leaves out the program's constant, which the solvers' callbacks treat unalike."""
    model.verbose = int(request.verbose)
    model.threads = request.threads
    model.seed = request.seed % SEEDS
    model.integer_tol = request.tolerance
    model.max_mip_gap = request.gap
    model.max_mip_gap_abs = request.absolute_gap
    columns = zip(program.lower, program.upper, program.costs, program.is_integer, strict=True)
    variables = [
        model.vars.add(
            name_of(column) if named else "", lower, upper, cost, "I" if integer else "C"
        )
        for column, (lower, upper, cost, integer) in enumerate(columns)
    ]
    for row in program.rows:
        model.constrs.add(expression(row, variables))


def expression(row: Constraint, variables: Sequence[mip.Var]) -> mip.LinExpr:
    """A row as python-mip's own expression, in which each variable stands once."""
    weights = dict(row.terms)
    if len(weights) < len(row.terms):
        weights = dict.fromkeys(weights, 0.0)
        for column, weight in row.terms:
            weights[column] += weight
    linear = mip.LinExpr(const=-row.rhs, sense=row.sense)
    linear.expr.update({variables[column]: weight for column, weight in weights.items() if weight})
    return linear
