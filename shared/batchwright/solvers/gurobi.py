"""The Gurobi adapter. python-mip relays none of its progress, so the callback here is our own."""

from __future__ import annotations

import math
import time
from typing import Any

import mip
import mip.gurobi

from batchwright.solvers.generator import RowGenerator
from batchwright.solvers.gurobi_environment import empty_model, ffi, terminate
from batchwright.solvers.loading import loaded
from batchwright.solvers.program import Program
from batchwright.solvers.request import Answer, Request, SeparationOracle

_LEAST_TOLERANCE = 1e-9  # of IntFeasTol
_IN_SEARCH, _AT_SOLUTION = 3, 4  # GRB_CB_MIP and GRB_CB_MIPSOL
_BOUND, _SOLUTION = 3001, 4001  # GRB_CB_MIP_OBJBND and GRB_CB_MIPSOL_SOL
_NO_BOUND = 1e30  # Gurobi's infinity is 1e100
_Status = mip.OptimizationStatus


def run(program: Program, request: Request, lazy: SeparationOracle | None = None) -> Answer:
    """Solve a program, with any lazy constraints added from Gurobi's callback."""
    until = time.monotonic() + request.seconds
    with empty_model() as empty, loaded(program, request, named=False, into=empty) as model:
        _configure(model, request, lazy=bool(lazy))
        listener = _Listener(program, request, lazy)
        if mip.gurobi.GRBsetcallbackfunc(model.solver._model, listener.callback, ffi.NULL):
            raise ValueError("Gurobi refused a callback")
        status = _optimize(model, until)
        if status == _Status.INF_OR_UNBD:  # presolve's dual reductions cannot tell which
            model.solver.set_int_param("DualReductions", 0)
            model.solver.reset()
            status = _optimize(model, until)
        return _answer(program, model, status, listener.bound)


def _configure(model: mip.Model, request: Request, *, lazy: bool) -> None:
    if request.tolerance < _LEAST_TOLERANCE:
        # A wider tolerance only relaxes the model, so bounds hold, and the checker has the rest.
        model.integer_tol = _LEAST_TOLERANCE
        model.solver.set_int_param("IntegralityFocus", 1)
    if lazy:
        model.solver.set_int_param("LazyConstraints", 1)
    if not request.presolve:
        model.preprocess = 0
    if request.interior:
        model.lp_method = mip.LP_Method.BARRIER
    if request.start:
        model.start = [(model.vars[column], value) for column, value in request.start.items()]


def _optimize(model: mip.Model, until: float) -> mip.OptimizationStatus:
    return model.optimize(max_seconds=max(until - time.monotonic(), 0.0))


def _answer(
    program: Program, model: mip.Model, status: mip.OptimizationStatus, bound: float
) -> Answer:
    """The answer of a finished solve. `bound` is the last that the callback heard."""
    if status == _Status.INFEASIBLE:
        return Answer("infeasible")
    if status == _Status.UNBOUNDED:
        return Answer("unbounded")
    solved, is_linear = status == _Status.OPTIMAL, not any(program.is_integer)
    if not solved and (is_linear or status != _Status.FEASIBLE):
        return Answer("stopped", None, bound)
    values = [variable.x for variable in model.vars]
    if is_linear:
        return Answer("solved", values, program.cost_of(values))
    if abs(model.objective_bound) < _NO_BOUND:
        bound = model.objective_bound + program.constant
    return Answer("solved" if solved else "stopped", values, bound)


class _Listener:
    """Gurobi's callback: it adds lazy constraints, and passes on solutions and bounds."""

    def __init__(self, program: Program, request: Request, lazy: SeparationOracle | None) -> None:
        self._program, self._request = program, request
        self._generator = RowGenerator(lazy) if lazy else None
        self.bound = -math.inf
        self.callback = ffi.callback("gurobi_callback", self._heard)

    def _heard(self, native_model: Any, data: Any, where: int, _context: Any) -> int:
        if where == _AT_SOLUTION:
            self._take_solution(native_model, data)
        elif where == _IN_SEARCH:
            self._take_bound(data)
            if self._request.is_futile and self._request.is_futile():
                terminate(native_model)
        return 0

    def _take_solution(self, native_model: Any, data: Any) -> None:
        if self._generator:
            candidate = mip.gurobi.ModelGurobiCB(native_model, data, _AT_SOLUTION)
            self._generator.generate_constrs(candidate)
            if self._generator.added:
                return
        if self._request.on_solution:
            values = ffi.new("double[]", len(self._program.costs))
            if not mip.gurobi.GRBcbget(data, _AT_SOLUTION, _SOLUTION, values):
                self._request.on_solution(list(values))

    def _take_bound(self, data: Any) -> None:
        found = ffi.new("double *")
        if mip.gurobi.GRBcbget(data, _IN_SEARCH, _BOUND, found) or abs(found[0]) >= _NO_BOUND:
            return
        if (bound := found[0] + self._program.constant) > self.bound:
            self.bound = bound
            if self._request.on_bound:
                self._request.on_bound(bound)
