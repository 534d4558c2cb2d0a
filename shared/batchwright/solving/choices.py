"""What `auto` stands for, and what is refused before any work is done."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass

from batchwright.formulations import size
from batchwright.formulations.catalogue import FLOW, has_changeover_rows
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import Problem
from batchwright.problem.options import Options
from batchwright.processes.launcher import launcher
from batchwright.solvers.found import available_solvers, why_missing
from batchwright.solving.precision import solver_tolerance

DEFAULT_MEMORY = 2048.0  # MB, for up to two threads
_MEMORY_PER_THREAD = 256.0
_MOST_THREADS = 8  # unless more are asked for
_QUICKLY_BUILT = 300_000  # terms; below this, rows up front beat solving again and again


@dataclass(frozen=True)
class ResolvedOptions:
    """The options of a solve, with every `auto` resolved."""

    solver: str
    framework: str
    lazy: bool
    threads: int
    memory: float  # MB
    tolerance: float


def preflight(problem: Problem) -> None:
    """Raise `ProblemError` if the problem would be refused, without solving it."""
    choose(build_plant(problem), problem.options)


def refusals_here(plant: Plant, options: Options) -> tuple[Finding, ...]:
    """Why this machine would not solve it, though another might. Raises if none would."""
    try:
        choose(plant, options)
    except ProblemError as error:
        if error.errors[0].code not in ("solver_missing", "model_too_big"):
            raise
        return error.errors
    return ()


def warm(solver: str = "auto") -> None:
    """Begin loading a solver, so that the next solve starts at once."""
    if found := available_solvers() if solver == "auto" else [solver]:
        launcher.warm(found[0])


def choose(plant: Plant, options: Options) -> ResolvedOptions:
    """Resolve each `auto` among the options.

    Raises `ProblemError` for an ill-scaled plant, a missing solver or a model too big.
    """
    tolerance, framework = solver_tolerance(plant), options.framework
    if framework == "auto":
        framework = "stn" if options.lazy else FLOW
    lazy = options.lazy if has_changeover_rows(framework) else False
    if lazy is None:
        lazy = size.terms(plant, framework, lazy=False, most=_QUICKLY_BUILT) > _QUICKLY_BUILT
    threads = options.threads or min(_cores(), _MOST_THREADS)
    memory = options.memory_limit or DEFAULT_MEMORY + _MEMORY_PER_THREAD * max(threads - 2, 0)
    choices = ResolvedOptions(_solver(options.solver), framework, lazy, threads, memory, tolerance)
    if options.search == "exact" or framework != FLOW:
        _refuse_if_too_big(plant, choices)
    return choices


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _solver(asked: str) -> str:
    missing = "highs" if asked == "auto" else asked
    advice = why_missing(missing)
    if asked != "auto" and advice is None:
        return asked
    found = available_solvers()
    if asked == "auto" and found:
        return found[0]
    message = f'the solver "{missing}" is not available here. {advice}'
    message += f", or choose one that is: {', '.join(found)}." if found else "."
    raise ProblemError([Finding("/options/solver", "solver_missing", message)])


def _refuse_if_too_big(plant: Plant, choices: ResolvedOptions) -> None:
    framework = choices.framework
    needed = size.megabytes(plant, framework, lazy=choices.lazy, most=choices.memory)
    if needed <= choices.memory:
        return
    path = "/options/search" if framework == FLOW else "/options/framework"
    way_out = 'Leave `framework`, `search` and `lazy` to "auto", which works on parts of the model'
    if (
        has_changeover_rows(framework)
        and size.megabytes(plant, framework, lazy=True, most=choices.memory) <= choices.memory
    ):
        path, way_out = (
            "/options/lazy",
            "Set `lazy` to true (--lazy), which writes changeover rows only on demand",
        )
    taken = f"about {needed:,.0f} MB" if math.isfinite(needed) else "more memory than it may"
    message = (
        f"the whole {framework.upper()} model would take {taken}, and the limit is "
        f"{choices.memory:,.0f} MB. {way_out}, or raise `memory_limit`."
    )
    raise ProblemError([Finding(path, "model_too_big", message)])
