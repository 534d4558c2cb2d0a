"""The runs of a comparison, one after another so that they do not compete for the machine."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from batchwright.comparison.start import WarmStart
from batchwright.comparison.variants import Variant
from batchwright.plant.model import Plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import Problem
from batchwright.problem.options import Options
from batchwright.result import Result
from batchwright.schedule import Schedule
from batchwright.solving import SolveError, preflight, solve_plant, stream
from batchwright.solving.streaming import OverMemoryError

_EMPTY = Plant(1, 1.0, "cost", {}, {}, {}, {}, {}, (), 0)


@dataclass(frozen=True)
class VariantRun:
    """How the solve of one variant ended."""

    variant: Variant
    outcome: str  # the result's status, or else `refused`, `over_memory` or `failed`
    result: Result | None = None  # as far as it came
    message: str | None = None  # why it has no status


def compare(
    problem: Problem,
    variants: Sequence[Variant],
    *,
    start: WarmStart | None = None,
    stop: threading.Event | None = None,
    show: Callable[[Result], None] | None = None,
) -> Iterator[VariantRun]:
    """Solve the problem in each variant, from `start` if given, and yield each run as it ends.

    Bad input, such as a missing solver, raises before the first run begins.
    """
    problems = [variant.applied_to(problem) for variant in variants]
    refusals = [_refusal(each) for each in problems]
    for solver in dict.fromkeys(variant.solver for variant in variants):
        # Or else the first run's time would include loading the solver.
        solve_plant(_EMPTY, Options(solver=solver, search="exact"), stop)
    cleaned_only: Schedule | None = None
    for variant, each, refusal in zip(variants, problems, refusals, strict=True):
        if stop and stop.is_set():
            return
        if refusal:
            yield VariantRun(variant, "refused", message=refusal)
            continue
        # A search that starts from the schedule without quality runs cannot make them look harmful.
        schedule = cleaned_only if variant.quality and variant.search != "exact" else None
        run = _solve(variant, each, start.schedule if start else schedule, stop, show)
        cleaned_only = run.result.schedule if run.result and not variant.quality else None
        yield run


def _refusal(problem: Problem) -> str | None:
    try:
        preflight(problem)
    except ProblemError as error:
        if error.errors[0].code != "model_too_big":
            raise
        return error.errors[0].message
    return None


def _solve(
    variant: Variant,
    problem: Problem,
    start: Schedule | None,
    stop: threading.Event | None,
    show: Callable[[Result], None] | None,
) -> VariantRun:
    result = None
    try:
        for result in stream(problem, start=start, stop=stop):
            if show:
                show(result)
    except SolveError as error:
        outcome = "over_memory" if isinstance(error, OverMemoryError) else "failed"
        return VariantRun(variant, outcome, error.best or result, error.message)
    assert result is not None
    return VariantRun(variant, result.status, result)
