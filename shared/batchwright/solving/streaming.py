"""The entry points of a solve, which turn a run into results."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.model import Problem
from batchwright.problem.options import Options
from batchwright.result import Result
from batchwright.result.build import build_result
from batchwright.schedule import Schedule
from batchwright.solving.run import Run


class SolveError(RuntimeError):
    """The solve broke, or passed its memory limit. `best` is what it had found by then."""

    def __init__(self, message: str, best: Result | None = None) -> None:
        super().__init__(message)
        self.message, self.best = message, best


class OverMemoryError(SolveError):
    """The solve passed its memory limit."""


class Outcome(NamedTuple):
    """How a solve ended, without a result document."""

    status: str
    schedule: Schedule | None
    objective: float | None
    bound: float | None


def stream(
    problem: Problem,
    *,
    plant: Plant | None = None,
    start: Schedule | None = None,
    stop: threading.Event | None = None,
    log: Callable[[str], None] | None = None,
    began: float | None = None,
) -> Iterator[Result]:
    """A result for each better schedule or bound. Only the last has `stopped_by`.

    `plant` is the problem's, if it has been built. The time limit counts from `began`, on the
    monotonic clock, or else from now.
    """
    began = began or time.monotonic()
    plant = plant or build_plant(problem)
    run = Run(plant, problem.options, began, stop, log)

    def result(stopped_by: str | None) -> Result:
        status, schedule, _, bound = _outcome(run)
        verdict, report = run.state.verdict, run.report()
        return build_result(
            problem,
            plant,
            schedule,
            verdict,
            status=status,
            stopped_by=stopped_by,
            bound=bound,
            solve=report,
        )

    with closing(run.follow(start)) as news:
        for _ in news:
            yield result(None)
    if run.failure:
        kind = OverMemoryError if run.failure.to_memory else SolveError
        raise kind(run.failure.reason, result(None) if run.state.incumbent else None)
    run.finish()
    yield result(run.stopped_by)


def solve_plant(plant: Plant, options: Options, stop: threading.Event | None = None) -> Outcome:
    """Solve a plant with no result document. A solve that breaks answers with what it had."""
    run = Run(plant, options, time.monotonic(), stop)
    for _ in run.follow():
        pass
    if run.interrupted:
        raise KeyboardInterrupt
    return _outcome(run)


def _outcome(run: Run) -> Outcome:
    state = run.state
    schedule = state.incumbent.schedule if state.incumbent else None
    objective, bound = state.objective_of(state.cost), state.objective_of(state.bound)
    return Outcome(state.status, schedule, objective, bound)
