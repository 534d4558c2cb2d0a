"""A stand-in for Gurobi's C library, under python-mip's real Gurobi interface. HiGHS solves.

It follows Gurobi's reference manual in what the adapter relies on: statuses, callback codes, the
ranges of parameters, and licence errors. It cannot show that Gurobi itself behaves so.

The file GRB_LICENSE_FILE holds one word: `valid`, `expired`, `small` (for ten columns at most) or
`endless` (a search finds its optimum and never proves it). Checkouts are listed beside it.
"""

import itertools
import math
import os
import time
from pathlib import Path
from types import SimpleNamespace

import cffi

OPTIMAL, INFEASIBLE, INF_OR_UNBD, UNBOUNDED, TIME_LIMIT, INTERRUPTED = 2, 3, 4, 5, 9, 11
MIP, MIPSOL, MIP_OBJBND, MIPSOL_SOL, MIPSOL_OBJ = 3, 4, 3001, 4001, 4002
INVALID, UNAVAILABLE, OUT_OF_RANGE, NO_LICENSE, SIZE_LIMIT = 10003, 10005, 10008, 10009, 10010
RANGES = {"IntFeasTol": (1e-9, 0.1), "Seed": (0, 2e9), "TimeLimit": (0, math.inf)}

ffi, real_dlopen = cffi.FFI(), cffi.FFI.dlopen


def dlopen(self, name, *flags):
    return LIBRARY if "libgurobi" in str(name) else real_dlopen(self, name, *flags)


def licence():
    return Path(os.environ["GRB_LICENSE_FILE"])


class Library:
    def __init__(self):
        self.models, self.numbers, self.error = {}, itertools.count(1), b""

    def __getattr__(self, name):
        """python-mip looks up every function at once. Calling one of these is an error."""

    def model(self, pointer):
        return self.models[int(ffi.cast("uintptr_t", pointer))]

    def fail(self, code, words):
        self.error = ffi.new("char[]", words.encode())
        return code

    def GRBgeterrormsg(self, environment):
        return self.error or ffi.new("char[]", b"")

    def GRBloadenv(self, made, log):
        made[0] = ffi.cast("void*", next(self.numbers))
        if licence().read_text() == "expired":
            return self.fail(NO_LICENSE, "License expired 2020-01-01")
        with licence().with_name("checkouts").open("a") as checkouts:
            print(os.getpid(), file=checkouts)
        return 0

    def GRBnewmodel(self, environment, made, *_):
        made[0] = ffi.cast("void*", number := next(self.numbers))
        self.models[number] = SimpleNamespace(
            columns=[], rows=[], parameters={}, callback=None, status=1, x=None, bound=-1e100
        )
        return 0

    def GRBfreemodel(self, pointer):
        del self.models[int(ffi.cast("uintptr_t", pointer))]

    def GRBgetenv(self, pointer):
        return pointer

    def accept(self, *_):
        return 0

    GRBfreeenv = GRBupdatemodel = GRBsetdblattrlist = GRBreset = accept

    def GRBaddvar(self, pointer, count, rows, weights, cost, lower, upper, kind, name):
        self.model(pointer).columns.append((lower, upper, cost, kind.decode()))
        return 0

    def GRBaddconstr(self, pointer, count, columns, weights, sense, rhs, name=b""):
        self.model(pointer).rows.append((list(columns), list(weights), sense.decode(), rhs))
        return 0

    def GRBcblazy(self, pointer, *row):
        if not self.model(pointer).parameters.get("LazyConstraints"):
            return self.fail(INVALID, "LazyConstraints is not set")
        return self.GRBaddconstr(pointer, *row)

    def GRBsetintparam(self, pointer, name, value):
        least, most = RANGES.get(name.decode(), (-math.inf, math.inf))
        if not least <= value <= most:
            return self.fail(OUT_OF_RANGE, f"Unable to set parameter {name.decode()}")
        self.model(pointer).parameters[name.decode()] = value
        return 0

    GRBsetdblparam = GRBsetintparam

    def GRBgetintattr(self, pointer, name, found):
        model = self.model(pointer)
        found[0] = {
            b"NumVars": len(model.columns),
            b"NumIntVars": sum(column[3] != "C" for column in model.columns),
            b"NumConstrs": len(model.rows),
            b"NumSOS": 0,
            b"Status": model.status,
            b"SolCount": int(model.x is not None),
        }[name]
        return 0

    def GRBgetdblattr(self, pointer, name, found):
        model = self.model(pointer)
        found[0] = {b"ObjVal": model.cost, b"ObjBound": model.bound}[name]
        return 0

    def GRBgetdblattrarray(self, pointer, name, first, count, found):
        if name == b"X":
            found[0:count] = self.model(pointer).x
        return 0

    def GRBsetcallbackfunc(self, pointer, callback, context):
        self.model(pointer).callback = callback
        return 0

    def GRBcbget(self, pointer, where, what, found):
        model = self.model(pointer)
        if (where, what) == (MIPSOL, MIPSOL_SOL):
            found[0 : len(model.x)] = model.x
        elif (where, what) in ((MIPSOL, MIPSOL_OBJ), (MIP, MIP_OBJBND)):
            found[0] = model.cost if where == MIPSOL else model.bound
        else:
            return self.fail(UNAVAILABLE, "Not available here")
        return 0

    def GRBterminate(self, pointer):
        self.model(pointer).status = INTERRUPTED

    def GRBoptimize(self, pointer):
        model, terms = self.model(pointer), licence().read_text()
        if terms == "small" and len(model.columns) > 10:
            return self.fail(SIZE_LIMIT, "Model too large for size-limited license")
        until, rows = time.monotonic() + model.parameters["TimeLimit"], None
        searches = model.callback and any(column[3] != "C" for column in model.columns)

        def call(where):
            if searches:
                model.callback(pointer, pointer, where, ffi.NULL)

        call(MIP)
        while rows != len(model.rows):  # again if the callback has added any
            rows = len(model.rows)
            solve(model, until)
            if model.x is not None:
                call(MIPSOL)
        if searches and terms == "endless" and model.x is not None:
            model.status, model.bound = TIME_LIMIT, model.cost - abs(model.cost) / 2
            while model.status == TIME_LIMIT and time.monotonic() < until:
                call(MIP)
                time.sleep(0.02)
        return 0


def solve(model, until):
    import mip

    highs = mip.Model(solver_name=mip.HIGHS)
    highs.verbose, highs.max_mip_gap = 0, model.parameters["MIPGap"]
    x = [highs.add_var("", *column) for column in model.columns]
    for columns, weights, sense, rhs in model.rows:
        highs.add_constr(mip.LinExpr([x[c] for c in columns], weights, -rhs, sense))
    status = highs.optimize(max_seconds=max(until - time.monotonic(), 0.01)).name
    model.status, model.x = TIME_LIMIT, None
    if status == "OPTIMAL":
        model.status, model.x = OPTIMAL, [variable.x for variable in x]
        model.cost = model.bound = highs.objective_value
    elif status in ("INFEASIBLE", "UNBOUNDED"):
        certain = INFEASIBLE if status == "INFEASIBLE" else UNBOUNDED
        model.status = INF_OR_UNBD if model.parameters.get("DualReductions", 1) else certain
    highs.solver = None


LIBRARY = Library()
