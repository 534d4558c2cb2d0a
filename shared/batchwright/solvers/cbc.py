"""CBC. python-mip's progress log crashes and its incumbent hook is empty, so both use the C API."""

from __future__ import annotations

import math
import time
from typing import Any

import cffi
import mip
import mip.cbc
import numpy as np

from batchwright.solvers.generator import RowGenerator
from batchwright.solvers.loading import loaded
from batchwright.solvers.program import Program, Values
from batchwright.solvers.relaxation import Indices, Vector
from batchwright.solvers.request import Answer, LazyRows, Request

_ffi = cffi.FFI()
_ffi.cdef("""
    typedef struct {
        int size; int kind; double seconds; double primal; double dual; double gap;
        int nodes; int has_incumbent; int has_bound; const char* source;
    } Progress;
    typedef int (*OnProgress)(void*, const Progress*, void*);
    typedef int (*OnIncumbent)(void*, double, int, char**, double*, void*);
    void Cbc_setProgressCallback(void*, OnProgress, void*);
    void Cbc_addIncCallback(void*, OnIncumbent, void*);
    void Cbc_setIntParam(void*, int, int);
    void Cbc_setMIPStartI(void*, int, const int*, const double*);
    const double* Cbc_getColSolution(void*);
    void Cbc_setColLower(void*, int, double);
    void Cbc_setColUpper(void*, int, double);
    void Cbc_setLogLevel(void*, int);
    int Cbc_resolve(void*);
    double Cbc_getObjValue(void*);
""")
_library = _ffi.dlopen(mip.cbc.libfile)
_WALL_CLOCK, _LEAVE_UNNAMED_FREE = (16, 1), (22, 1)
_FINAL = 3
_Status = mip.OptimizationStatus


def run(program: Program, request: Request, lazy: LazyRows | None = None) -> Answer:
    with loaded(program, request, named=True) as model:
        return _solve(model, program, request, lazy)


def _solve(model: mip.Model, program: Program, request: Request, lazy: LazyRows | None) -> Answer:
    cbc = _handle(model)
    model.threads = request.threads if request.threads > 1 else 0
    if not any(program.whole):
        return _solve_linear(program, model, cbc, request)
    if lazy:
        # As `lazy_constrs_generator`, CBC proves wrong optima and wrong infeasibility. As cuts the
        # rows only guide it, and the caller's loop adds those that its answer still breaks.
        model.cuts_generator = RowGenerator(lazy, len(program.costs))
    if lazy or not request.presolve:
        model.preprocess = 0
    if request.quick:
        model.cut_passes = 5
    if request.start:
        start = {column: value for column, value in request.start.items() if program.whole[column]}
        _library.Cbc_setIntParam(cbc, *_LEAVE_UNNAMED_FREE)
        _library.Cbc_setMIPStartI(cbc, len(start), list(start), list(start.values()))
    listener = _Listener(cbc, program, request)
    began = time.monotonic()
    status = model.optimize(max_seconds=request.seconds)
    # Cut short, CBC can call its incumbent optimal or the problem infeasible.
    in_time = time.monotonic() - began < request.seconds * 0.98
    values = _values(program, cbc) if status in (_Status.OPTIMAL, _Status.FEASIBLE) else None
    if in_time and status == _Status.OPTIMAL and values:
        cost = program.cost_of(values)
        allowed = max(request.absolute_gap, request.gap * abs(cost - program.constant))
        return Answer("solved", values, max(listener.bound, cost - allowed))
    if in_time and status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE):
        return Answer("infeasible")
    if status == _Status.UNBOUNDED:
        return Answer("unbounded")
    return Answer("stopped", values, listener.bound)


class Relaxation:
    def __init__(
        self, model: mip.Model, program: Program, request: Request, columns: Indices
    ) -> None:
        self._columns, self._count = columns, len(program.costs)
        self._lower = np.array(program.lower)[columns]
        self._upper = np.array(program.upper)[columns]
        self._cbc = _handle(model)
        _library.Cbc_setLogLevel(self._cbc, 0)

    def solve(self, lower: Vector, upper: Vector, cutoff: float) -> tuple[float, Vector] | None:
        cbc = self._cbc
        for index in np.flatnonzero((lower != self._lower) | (upper != self._upper)).tolist():
            _library.Cbc_setColLower(cbc, self._columns[index], lower[index])
            _library.Cbc_setColUpper(cbc, self._columns[index], upper[index])
        self._lower, self._upper = lower, upper
        if _library.Cbc_resolve(cbc):
            return None
        values = np.frombuffer(_ffi.buffer(_library.Cbc_getColSolution(cbc), 8 * self._count))
        return _library.Cbc_getObjValue(cbc), values.copy()


def _handle(model: mip.Model) -> Any:
    cbc = _ffi.cast("void*", int(mip.cbc.ffi.cast("uintptr_t", model.solver._model)))
    _library.Cbc_setIntParam(cbc, *_WALL_CLOCK)
    return cbc


def _solve_linear(program: Program, model: mip.Model, cbc: Any, request: Request) -> Answer:
    status = model.optimize(max_seconds=request.seconds, relax=True)
    if status == _Status.OPTIMAL:
        values = _values(program, cbc)
        return Answer("solved", values, program.cost_of(values))
    if status == _Status.INFEASIBLE:
        return Answer("infeasible")
    return Answer("unbounded" if status == _Status.UNBOUNDED else "stopped")


def _values(program: Program, cbc: Any) -> Values:
    return list(_ffi.unpack(_library.Cbc_getColSolution(cbc), len(program.costs)))


class _Listener:
    def __init__(self, cbc: Any, program: Program, request: Request) -> None:
        self.bound = -math.inf
        self._program, self._request = program, request
        self._until = time.monotonic() + request.seconds * 0.98
        self._on_progress = _ffi.callback("OnProgress", self._progressed)
        self._on_incumbent = _ffi.callback("OnIncumbent", self._improved)
        _library.Cbc_setProgressCallback(cbc, self._on_progress, _ffi.NULL)
        if request.on_solution:
            _library.Cbc_addIncCallback(cbc, self._on_incumbent, _ffi.NULL)

    def _progressed(self, _cbc: Any, progress: Any, _context: Any) -> int:
        # When it stops, CBC gives the incumbent as the bound whether or not it proved that.
        closed = progress.has_incumbent and progress.dual >= progress.primal - 1e-9
        stopping = progress.kind == _FINAL or time.monotonic() > self._until
        if progress.has_bound and not (closed or stopping) and abs(progress.dual) < 1e30:
            self.bound = max(self.bound, progress.dual + self._program.constant)
            if self._request.on_bound:
                self._request.on_bound(self.bound)
        return 0

    def _improved(
        self, _cbc: Any, _cost: float, count: int, names: Any, amounts: Any, _context: Any
    ) -> int:
        values = [0.0] * len(self._program.costs)
        for entry in range(count):
            name = _ffi.string(names[entry])
            if name.startswith(b"x"):  # CBC adds columns of its own
                values[int(name[1:])] = amounts[entry]
        if self._request.on_solution:
            self._request.on_solution(values)
        return 0
