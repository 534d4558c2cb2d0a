"""The HiGHS adapter. Its C API gives the callbacks, options and starts that python-mip lacks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import cffi
import mip
import mip.highs
import numpy as np

from batchwright.solvers.loading import SEEDS, loaded
from batchwright.solvers.program import Column, Program
from batchwright.solvers.request import Answer, Indices, Request, Vector

_ffi = cffi.FFI()
# python-mip's declaration of the callback's struct is stale, so items are fetched by name.
_ffi.cdef("""
    typedef void (*Callback)(int, const char*, const void*, void*, void*);
    int Highs_setCallback(void*, Callback, void*);
    int Highs_startCallback(void*, int);
    const void* Highs_getCallbackDataOutItem(const void*, const char*);
    int Highs_setStringOptionValue(void*, const char*, const char*);
    int Highs_setDoubleOptionValue(void*, const char*, double);
    int Highs_changeColsBoundsBySet(void*, int, const int*, const double*, const double*);
    int Highs_run(void*);
    int Highs_getModelStatus(const void*);
    double Highs_getObjectiveValue(const void*);
    int Highs_getSolution(const void*, double*, double*, double*, double*);
    int Highs_setSparseSolution(void*, int, const int*, const double*);
    void Highs_resetGlobalScheduler(int);
""")
_library = _ffi.dlopen(mip.highs.libfile)
_ERROR = -1
_IMPROVED_SOLUTION, _CHECKING_LIMITS = 4, 6
_OPTIMAL, _OUT_OF_TIME, _INTERRUPTED = 7, 13, 17

_QUICK = {
    "mip_allow_restart": "false",
    "mip_pscost_minreliable": "0",
    "mip_detect_symmetry": "false",
    "mip_heuristic_run_feasibility_jump": "false",
}
_DEVEX = {"simplex_dual_edge_weight_strategy": "1"}  # cheaper to restart than steepest edge
_Status = mip.OptimizationStatus


def run(program: Program, request: Request) -> Answer:
    """Solve a program. HiGHS has no callback for lazy constraints."""
    with loaded(program, request, named=False) as model:
        return _solve(model, program, request)


def _solve(model: mip.Model, program: Program, request: Request) -> Answer:
    highs = _handle(model)
    options = {"random_seed": str(request.seed % SEEDS), **(_QUICK if request.quick else {})}
    options["mip_feasibility_tolerance"] = f"{request.tolerance:g}"
    if not request.presolve:
        options["presolve"] = "off"
    _set(highs, options)
    if request.interior:
        model.lp_method = mip.LP_Method.BARRIER
    if request.start:
        _start_from(highs, request.start)
    listener = _listen(highs, program, request)
    # HiGHS sizes its thread pool once, and refuses to run with another number of threads.
    _library.Highs_resetGlobalScheduler(1)
    try:
        status = model.optimize(max_seconds=request.seconds)
    except KeyError:  # python-mip has no status for an interrupt
        if _library.Highs_getModelStatus(highs) != _INTERRUPTED:
            raise
        status = _Status.NO_SOLUTION_FOUND
    del listener  # kept alive until here, since HiGHS holds only a pointer to it
    return _answer(program, model, status)


class HighsRelaxation:
    """A `Relaxation` that stays in HiGHS."""

    def __init__(
        self, model: mip.Model, program: Program, request: Request, columns: Indices
    ) -> None:
        self._highs, self._columns, self._count = _handle(model), columns, len(program.costs)
        # The limit is on all runs together.
        _set(
            self._highs,
            {
                "time_limit": f"{max(request.seconds, 0):f}",
                "random_seed": str(request.seed % SEEDS),
                **_DEVEX,
            },
        )
        _library.Highs_resetGlobalScheduler(1)

    def solve(self, lower: Vector, upper: Vector, cutoff: float) -> tuple[float, Vector] | None:
        highs, columns = self._highs, _ffi.from_buffer("int[]", self._columns)
        bounds = _ffi.from_buffer("double[]", lower), _ffi.from_buffer("double[]", upper)
        _check(_library.Highs_changeColsBoundsBySet(highs, len(lower), columns, *bounds), "bounds")
        _check(_library.Highs_setDoubleOptionValue(highs, b"objective_bound", cutoff), "a cutoff")
        _library.Highs_run(highs)
        status = _library.Highs_getModelStatus(highs)
        if status == _OUT_OF_TIME:
            raise TimeoutError
        if status != _OPTIMAL:
            return None
        values = np.empty(self._count)
        _library.Highs_getSolution(highs, _ffi.from_buffer("double[]", values), *[_ffi.NULL] * 3)
        return _library.Highs_getObjectiveValue(highs), values


def _handle(model: mip.Model) -> Any:
    model.solver._flush()
    return _ffi.cast("void*", int(mip.highs.ffi.cast("uintptr_t", model.solver._model)))


def _set(highs: Any, options: Mapping[str, str]) -> None:
    for option, value in options.items():
        status = _library.Highs_setStringOptionValue(highs, option.encode(), value.encode())
        _check(status, f"the option {option} = {value}")


def _check(status: int, what: str) -> None:
    """Raise if HiGHS refused something. It says so only by its return code, and goes on."""
    if status == _ERROR:
        raise ValueError(f"HiGHS refused {what}")


def _start_from(highs: Any, start: Mapping[Column, float]) -> None:
    # A start is only a hint, so the solve goes on without one that HiGHS refuses.
    _library.Highs_setSparseSolution(highs, len(start), list(start), list(start.values()))


def _listen(highs: Any, program: Program, request: Request) -> Any:
    def item(data: Any, name: bytes) -> Any:
        return _ffi.cast("double*", _library.Highs_getCallbackDataOutItem(data, name))

    def heard(event: int, _message: Any, data: Any, reply: Any, _context: Any) -> None:
        if event == _IMPROVED_SOLUTION and request.on_solution:
            request.on_solution(_ffi.unpack(item(data, b"mip_solution"), len(program.costs)))
        elif request.on_bound and math.isfinite(bound := item(data, b"mip_dual_bound")[0]):
            request.on_bound(bound + program.constant)
        if event == _CHECKING_LIMITS and request.is_futile and request.is_futile():
            _ffi.cast("int*", reply)[0] = 1  # user_interrupt

    if not (request.on_solution or request.on_bound or request.is_futile):
        return None
    listener = _ffi.callback("Callback", heard)
    _check(_library.Highs_setCallback(highs, listener, _ffi.NULL), "a callback")
    for event in (_IMPROVED_SOLUTION, _CHECKING_LIMITS):
        _check(_library.Highs_startCallback(highs, event), "a callback")
    return listener


def _answer(program: Program, model: mip.Model, status: mip.OptimizationStatus) -> Answer:
    if status == _Status.INFEASIBLE:
        return Answer("infeasible")
    if status == _Status.UNBOUNDED:
        return Answer("unbounded")
    values = model.solver._x or None
    solved = status == _Status.OPTIMAL and values is not None
    if not any(program.is_integer):
        return Answer("solved", values, program.cost_of(values or ())) if solved else _NOTHING
    if status not in (_Status.OPTIMAL, _Status.FEASIBLE, _Status.NO_SOLUTION_FOUND):
        return _NOTHING
    bound = model.solver.get_objective_bound()
    bound = bound + program.constant if math.isfinite(bound) else -math.inf
    return Answer("solved" if solved else "stopped", values, bound)


_NOTHING = Answer("stopped")
