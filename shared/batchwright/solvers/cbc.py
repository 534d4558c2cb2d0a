"""The CBC adapter. python-mip's progress log crashes on it, so progress comes from its C API."""

from __future__ import annotations

import math
import time
from dataclasses import replace
from typing import Any

import cffi
import mip
import mip.cbc
import numpy as np

from batchwright.solvers.generator import RowGenerator
from batchwright.solvers.loading import loaded
from batchwright.solvers.program import Program, Values
from batchwright.solvers.request import Answer, Indices, Request, SeparationOracle, Vector

_ffi = cffi.FFI()
_ffi.cdef("""
    typedef struct {
        int size; int kind; double seconds; double primal; double dual; double gap;
        int nodes; int has_incumbent; int has_bound; const char* source;
    } Progress;
    typedef int (*OnProgress)(void*, const Progress*, void*);
    void Cbc_setProgressCallback(void*, OnProgress, void*);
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
_FIRST_FETCH, _FETCH_GROWTH = 2.0, 3  # seconds, and times those spent so far
_Status = mip.OptimizationStatus


def run(program: Program, request: Request, lazy: SeparationOracle | None = None) -> Answer:
    """Solve a program. Only a linear one is given its lazy constraints, as cutting planes.

    CBC's incumbent callback misses most solutions, and only a stopped CBC gives them up. For a
    listener, it is stopped ever more rarely when it has a better one, and started from it.
    """
    if lazy and not any(program.is_integer):
        return _cutting_planes(program, request, lazy)
    began = time.monotonic()
    # The lazy loop has solved the relaxation already.
    best = Answer("stopped", None, -math.inf if lazy else _first_bound(program, request))
    start = list((request.start or {}).values())
    known = program.cost_of(start) if len(start) == len(program.costs) else math.inf
    while (left := request.seconds - (spent := time.monotonic() - began)) > 0:
        fetch_after = max(_FIRST_FETCH, _FETCH_GROWTH * spent) if request.on_solution else math.inf
        listener = _Listener(program, replace(request, seconds=left), known, fetch_after)
        with loaded(program, request, named=True) as model:
            answer = _solve(model, program, listener)
        if answer.values and request.presolve and not program.admits(answer.values):
            # Undoing its preprocessing can break a limit, and then its bounds are in doubt too.
            request = replace(request, presolve=False)
            continue
        best = Answer(answer.status, answer.values or best.values, max(answer.bound, best.bound))
        if not (listener.fetching and answer.values and request.on_solution):
            break
        if lazy and lazy.violated(answer.values):  # the caller has rows to add first
            break
        request.on_solution(answer.values)
        request = replace(request, start=dict(enumerate(answer.values)))
        known = program.cost_of(answer.values)
    return best


def _first_bound(program: Program, request: Request) -> float:
    """The bound of the linear relaxation.

    CBC tells no bound until its heuristics are through, which can take all of its time.
    """
    if not request.on_bound or not any(program.is_integer):
        return -math.inf
    relaxed, request = program.relaxed(), replace(request, seconds=request.seconds / 5)
    with loaded(relaxed, replace(request, verbose=False), named=False) as model:
        bound = _solve_linear(relaxed, model, _handle(model), request).bound
    if math.isfinite(bound) and request.on_bound:
        request.on_bound(bound)
    return bound


def _cutting_planes(program: Program, request: Request, lazy: SeparationOracle) -> Answer:
    """Solve a linear program, add the constraints that it violates, and go on from its basis.

    The generator is never CBC's own callback. As `lazy_constrs_generator` it makes CBC prove wrong
    optima and wrong infeasibility. As `cuts_generator` it needs preprocessing off, which is slow.
    """
    until, generator, bound = time.monotonic() + request.seconds, RowGenerator(lazy), -math.inf
    with loaded(program, replace(request, verbose=False), named=False) as model:
        while (left := until - time.monotonic()) > 0:
            answer = _solve_linear(program, model, _handle(model), replace(request, seconds=left))
            if answer.status != "solved":
                return replace(answer, bound=bound)
            bound = answer.bound
            if request.on_bound:
                request.on_bound(bound)
            generator.generate_constrs(model)
            if not generator.added:
                return answer
    return Answer("stopped", None, bound)


def _solve(model: mip.Model, program: Program, listener: _Listener) -> Answer:
    cbc, request = _handle(model), listener.request
    model.threads = request.threads if request.threads > 1 else 0
    if not any(program.is_integer):
        return _solve_linear(program, model, cbc, request)
    # CBC takes a count within this for whole, and if the rounded count then breaks a row, it drops
    # the node unbranched. So this much of a batch must stay within its tolerance for rows.
    model.integer_tol = max(request.tolerance / 1000, 1e-12)
    if not request.presolve:
        model.preprocess = 0
    if request.quick:
        model.cut_passes = 5
    if request.start:
        start = {
            column: round(x) for column, x in request.start.items() if program.is_integer[column]
        }
        _library.Cbc_setIntParam(cbc, *_LEAVE_UNNAMED_FREE)
        _library.Cbc_setMIPStartI(cbc, len(start), list(start), list(start.values()))
    _library.Cbc_setProgressCallback(cbc, listener.callback, _ffi.NULL)
    status = model.optimize(max_seconds=max(listener.until - time.monotonic(), 0.01))
    # Cut short, CBC can call its incumbent optimal or the problem infeasible.
    finished = not listener.is_stopping()
    values = _values(program, cbc) if status in (_Status.OPTIMAL, _Status.FEASIBLE) else None
    if finished and status == _Status.OPTIMAL and values:
        cost = program.cost_of(values)
        allowed = max(request.absolute_gap, request.gap * abs(cost - program.constant))
        return Answer("solved", values, max(listener.bound, cost - allowed))
    if finished and status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE):
        return Answer("infeasible")
    if status == _Status.UNBOUNDED:
        return Answer("unbounded")
    return Answer("stopped", values, listener.bound)


def _solve_linear(program: Program, model: mip.Model, cbc: Any, request: Request) -> Answer:
    status = model.optimize(max_seconds=request.seconds, relax=True)
    if status == _Status.OPTIMAL:
        values = _values(program, cbc)
        return Answer("solved", values, program.cost_of(values))
    if status == _Status.INFEASIBLE:
        return Answer("infeasible")
    return Answer("unbounded" if status == _Status.UNBOUNDED else "stopped")


class _Listener:
    """CBC's progress callback: it passes on bounds, and stops CBC to fetch a better solution."""

    def __init__(
        self, program: Program, request: Request, known: float, fetch_after: float
    ) -> None:
        self.request, self.bound, self.fetching = request, -math.inf, False
        self.until = time.monotonic() + request.seconds
        self.callback = _ffi.callback("OnProgress", self._progressed)
        self._constant, self._known = program.constant, known - program.constant
        self._fetch_at = time.monotonic() + fetch_after

    def is_stopping(self) -> bool:
        return self.fetching or time.monotonic() > self.until - self.request.seconds / 50

    def _progressed(self, _cbc: Any, progress: Any, _context: Any) -> int:
        # When it stops, CBC gives the incumbent as the bound whether or not it proved that.
        closed = progress.has_incumbent and progress.dual >= progress.primal - 1e-9
        if progress.kind == _FINAL or closed or self.is_stopping():
            return self.fetching
        if progress.has_bound and abs(progress.dual) < 1e30:
            self.bound = max(self.bound, progress.dual + self._constant)
            if self.request.on_bound:
                self.request.on_bound(self.bound)
        better = (
            progress.has_incumbent
            and progress.primal + 1e-6 * (1 + abs(progress.primal)) < self._known
        )
        self.fetching = bool(better) and time.monotonic() > self._fetch_at
        return self.fetching


class CbcRelaxation:
    """A `Relaxation` that stays in CBC."""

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


def _values(program: Program, cbc: Any) -> Values:
    return list(_ffi.unpack(_library.Cbc_getColSolution(cbc), len(program.costs)))
