"""The Gurobi environment, which holds the licence, and the models made in it.

python-mip opens an environment for each model, and each one checks a licence out. A search makes
hundreds of models, so here they share one, which lasts as long as their process.
"""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cffi
import mip
import mip.gurobi

from batchwright.solvers.found import REFUSED, LicenceError

ffi = mip.gurobi.ffi
_extra = cffi.FFI()  # what python-mip does not declare
_extra.cdef("const char* GRBgeterrormsg(void*); void GRBterminate(void*);")
_LICENCE_WORDS = ("licence", "license")
_LONGEST_REASON = 300


@contextmanager
def empty_model() -> Iterator[mip.Model]:
    """A new model, freed on leaving. Raises `LicenceError` if the licence does not allow it."""
    environment, made = _environment(os.getpid()), ffi.new("GRBmodel **")
    if mip.gurobi.GRBnewmodel(environment, made, b"", 0, *[ffi.NULL] * 5):
        raise mip.InterfacingError(_last_error(environment))
    try:
        yield _wrapped(made[0])
    except mip.InterfacingError as error:
        # A licence can also be refused at a solve: for the model's size, or once it has run out.
        reason = _last_error(mip.gurobi.GRBgetenv(made[0]))
        if any(word in f"{error} {reason}".lower() for word in _LICENCE_WORDS):
            raise LicenceError(reason) from error
        raise
    finally:
        mip.gurobi.GRBfreemodel(made[0])


def _wrapped(native_model: Any) -> mip.Model:
    """A python-mip model around a native one.

    python-mip's `Model(solver=...)` fails, so for one call its own choice is given the model.
    """
    interface = mip.gurobi.SolverGurobi
    mip.gurobi.SolverGurobi = functools.partial(interface, modelp=native_model)
    try:
        return mip.Model(solver_name=mip.GUROBI)
    finally:
        mip.gurobi.SolverGurobi = interface


def terminate(native_model: Any) -> None:
    """Ask a running solve to stop, from its callback."""
    _library().GRBterminate(_address(native_model))


@functools.cache
def _environment(pid: int) -> Any:
    """This process's Gurobi environment. An environment does not survive a fork."""
    opened = ffi.new("GRBenv **")
    if code := mip.gurobi.GRBloadenv(opened, b""):
        reason = _last_error(opened[0]) if opened[0] else ""
        mip.gurobi.GRBfreeenv(opened[0])
        raise LicenceError(reason or f"error {code}")
    return opened[0]


def _last_error(environment: Any) -> str:
    words = _extra.string(_library().GRBgeterrormsg(_address(environment)))
    return " ".join(words.decode(errors="replace").split())[:_LONGEST_REASON].rstrip(".")


@functools.cache
def _library() -> Any:
    return _extra.dlopen(mip.gurobi.lib_path)


def _address(pointer: Any) -> Any:
    return _extra.cast("void*", int(ffi.cast("uintptr_t", pointer)))


def probe() -> None:
    """Check a licence out and in again. If it is refused, print why and exit with `REFUSED`."""
    try:
        mip.gurobi.GRBfreeenv(_environment(os.getpid()))
    except LicenceError as error:
        print(error.reason, file=sys.stderr)
        sys.exit(REFUSED)
