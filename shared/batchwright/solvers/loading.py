"""A program as a python-mip model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import mip

from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import Column, Constraint, Program
from batchwright.solvers.request import Request

SEEDS = 2_000_000_000  # Gurobi's largest seed, a little under the largest C int
_BY_ROWS, _MINIMISE = 2, 1  # HiGHS's codes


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
    if request.solver == "highs":
        _pass_to_highs(model, program)
        return
    columns = zip(program.lower, program.upper, program.costs, program.is_integer, strict=True)
    variables = [
        model.vars.add(
            name_of(column) if named else "", lower, upper, cost, "I" if integer else "C"
        )
        for column, (lower, upper, cost, integer) in enumerate(columns)
    ]
    if request.solver == "cbc":
        _add_rows_to_cbc(model, program.rows)
        return
    for row in program.rows:
        model.constrs.add(expression(row, variables))


def _pass_to_highs(model: mip.Model, program: Program) -> None:
    """The whole matrix in one call, which is several times quicker than a row at a time."""
    from mip.highs import check, highslib

    starts, columns, weights = [0], list[int](), list[float]()
    for row in program.rows:
        merged = row.weights()
        columns += merged
        weights += merged.values()
        starts.append(len(columns))
    least = [-math.inf if row.sense == "<" else row.rhs for row in program.rows]
    most = [math.inf if row.sense == ">" else row.rhs for row in program.rows]
    solver, shape = model.solver, (len(program.costs), len(program.rows), len(columns))
    check(
        highslib.Highs_passMip(
            *(solver._model, *shape, _BY_ROWS, _MINIMISE, 0.0),
            *(program.costs, program.lower, program.upper, least, most),
            *(starts, columns, weights, program.is_integer),
        )
    )
    # python-mip keeps these counts for itself.
    solver._col_committed, solver._row_committed = shape[:2]
    solver._num_int_vars = sum(program.is_integer)


def _add_rows_to_cbc(model: mip.Model, rows: list[Constraint]) -> None:
    """Straight to the C API, which takes half the time of going by python-mip's expressions."""
    from mip.cbc import cbclib

    senses = {"<": b"L", ">": b"G", "=": b"E"}
    for index, row in enumerate(rows):
        merged = row.weights() or {0: 0.0}  # as python-mip does where all terms cancel
        terms = len(merged), list(merged), list(merged.values())
        cbclib.Cbc_addRow(model.solver._model, b"r%d" % index, *terms, senses[row.sense], row.rhs)


def expression(row: Constraint, variables: Sequence[mip.Var]) -> mip.LinExpr:
    """A row as python-mip's own expression."""
    linear = mip.LinExpr(const=-row.rhs, sense=row.sense)
    linear.expr.update({variables[column]: weight for column, weight in row.weights().items()})
    return linear
