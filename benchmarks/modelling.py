"""Whether our own algebra and our own dive pay: `python -m benchmarks.modelling`.

Each is set against what python-mip and the solvers offer. Times are CPU times.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import mip

from batchwright.formulations.sequences import before
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.reading import read_problem
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.construct.windows import window
from batchwright.search.context import SearchConfig, SearchContext, cost_tolerance
from batchwright.search.lns.operators import DestroyOperators
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.params import LNS, ROLLING_HORIZON
from batchwright.search.portfolio import constructors_for
from batchwright.solvers import algebra
from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.loading import loaded
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from benchmarks.targets.markdown import print_header, print_row
from tests.support import INSTANCES

SOLVERS = ("highs", "cbc")
PLANTS = ("scale/kondili-300-quality", "scale/works-12-week", "factories/paint-12")


def plant_of(name: str) -> Plant:
    return build_plant(read_problem(json.loads((INSTANCES / f"{name}.json").read_text())))


def write_stn(plant: Plant, new: Callable[..., Any], add: Callable[..., Any], total: Any) -> None:
    """Equations 2 to 6, in the operators that both kinds of expression have."""
    periods = range(plant.periods)
    w = {(mode, t): new(1, True) for mode in plant.modes for t in periods}
    b = {(mode, t): new(mode.max_batch, False) for mode, t in w}
    for (mode, t), size in b.items():
        add(size <= mode.max_batch * w[mode, t])
        add(size >= mode.min_batch * w[mode, t])
    for unit in plant.units.values():
        for t in periods:
            modes = unit.modes.values()
            add(total(w[m, t - ago] for m in modes for ago in range(min(m.duration, t + 1))) <= 1)
    for k, material in plant.materials.items():
        made = [(m, f.fraction) for m in plant.modes for f in m.outputs if f.material == k]
        drawn = [(m, f.fraction) for m in plant.modes for f in m.inputs if f.material == k]
        stock = material.initial
        for t in periods:
            before, stock = stock, new(material.capacity, False)
            produced = total(share * b[m, t - m.duration] for m, share in made if t >= m.duration)
            add(stock == before + produced - total(share * b[m, t] for m, share in drawn))


def in_our_algebra(plant: Plant, solver: str) -> None:
    program = Program()

    def new(upper: float, integer: bool) -> algebra.Variable:
        return (program.integer if integer else program.continuous)(0, upper)

    write_stn(plant, new, program.add, algebra.total)
    with loaded(program, Request(solver, 0), named=solver == "cbc") as model:
        assert model.num_nz


def in_python_mip(plant: Plant, solver: str) -> None:
    model = mip.Model(solver_name=solver.upper())

    def new(upper: float, integer: bool) -> mip.Var:
        return model.add_var(ub=upper, var_type="I" if integer else "C")

    write_stn(plant, new, model.add_constr, mip.xsum)
    assert model.num_nz
    model.solver = None


def least_seconds(work: Callable[[], None]) -> float:
    """Of three runs. The collector is paused for both kinds of expression alike."""
    times = []
    for _ in range(3):
        with collector_paused():
            began = time.process_time()
            work()
            times.append(time.process_time() - began)
    return min(times)


def compare_expressions() -> None:
    print_header("Building and loading", "STN of", "solver", "ours, s", "python-mip's, s", "ratio")
    for name in ("scale/kondili-1000-plain", "scale/works-12-week"):
        plant = plant_of(name)
        for solver in SOLVERS:
            ours = least_seconds(partial(in_our_algebra, plant, solver))
            theirs = least_seconds(partial(in_python_mip, plant, solver))
            print_row(name, solver, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}")


def context_of(name: str, solver: str) -> SearchContext:
    """A search that has its first schedule."""
    context = SearchContext(
        SearchConfig(plant_of(name), solver, "flow", False, time.monotonic() + 600)
    )
    draft = next(iter(constructors_for(context))).build(0)
    context.incumbent = context.evaluate(draft) if draft else None
    return context


def timed(submip: SubMIP, limits: SolveLimits, start: Schedule | None = None) -> float:
    began = time.process_time()
    submip.solve(limits, start)
    return time.process_time() - began


def compare_on_windows(count: int) -> None:
    """Both solve the same windows of the rolling horizon from nothing, to the gap that it asks."""
    print_header(f"{count} windows", "plant", "solver", "dive, s", "solver alone, s", "both solved")
    for name in ("scale/kondili-300-plain", "scale/kondili-300-quality"):
        for solver in SOLVERS:
            context = context_of(name, solver)
            plant, draft = context.plant, Schedule()
            width = ROLLING_HORIZON.starts // scale.starts_per_period(plant)
            seconds, solved = {True: 0.0, False: 0.0}, 0
            for first in range(0, count * width, width):
                scope = window(plant, draft, first, first + width, effort=0, dead_ends=0)
                submips = {diving: SubMIP(context, scope) for diving in seconds}
                for diving, submip in submips.items():
                    seconds[diving] += timed(
                        submip, SolveLimits(5, 3 * context.negligible(width), diving)
                    )
                solved += all(submip.answer.status == "solved" for submip in submips.values())
                draft = before(plant, submips[True].draft() or draft, first + width)
            print_row(name, solver, f"{seconds[True]:.2f}", f"{seconds[False]:.2f}", solved)


def compare_on_neighbourhoods(count: int) -> None:
    """Both get the same neighbourhoods of a first schedule, and the least time for each."""
    columns = ("plant", "solver", "dive, s", "its gain", "solver alone, s", "its gain")
    print_header(f"{count} neighbourhoods", *columns)
    for name in PLANTS:
        for solver in SOLVERS:
            context = context_of(name, solver)
            plant, first, row = context.plant, context.incumbent, [name, solver]
            assert first
            for diving in (True, False):
                operators = list(DestroyOperators(plant, Random(0)).by_name().values())
                limits = SolveLimits(LNS.min_seconds, cost_tolerance(first.cost), diving)
                gain = seconds = 0.0
                for turn in range(count):
                    part = operators[turn % len(operators)](first.schedule, int(LNS.first_size))
                    submip = SubMIP(context, scope_of(plant, first.schedule, part))
                    seconds += timed(submip, limits, first.schedule)
                    if solution := submip.solution("a part"):
                        gain += max(first.cost - solution.cost, 0)
                row += [f"{seconds:.2f}", f"{gain:,.0f}"]
            print_row(*row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--submips", type=int, default=12, help="for each plant and solver")
    count = parser.parse_args().submips
    # The solvers write to standard output whatever they are told, so the tables get a copy of it.
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    compare_expressions()
    compare_on_windows(count)
    compare_on_neighbourhoods(count)


if __name__ == "__main__":
    main()
