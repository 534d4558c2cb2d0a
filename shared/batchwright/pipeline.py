"""A solve from end to end: look for obvious conflicts, search, then explain in the time left."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Generator
from dataclasses import replace

from batchwright import solving
from batchwright.explain.account import explain
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.oracle import FeasibilityOracle
from batchwright.finishing.prompt_shipping import ship_promptly
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.result import Result
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.schedule import Schedule

_log = logging.getLogger(__name__)


def solve_and_explain(
    problem: Problem,
    plant: Plant,
    *,
    start: Schedule | None,
    stop: threading.Event | None,
    log: Callable[[str], None] | None,
    spent: float,
) -> Generator[Result, None, None]:
    """Yield each better schedule or bound, and last the result with its explanations.

    `spent` is the seconds of the time limit that went on getting ready.
    """
    began, options = time.monotonic() - spent, problem.options
    if conflicts := obvious_conflicts(problem, plant):
        last = replace(_infeasible(problem, plant), conflicts=conflicts)
    else:
        shown = None
        results = solving.stream(problem, plant=plant, start=start, stop=stop, log=log, began=began)
        for last in results:
            if last.stopped_by is None:
                shown = last.schedule
                yield last
        if last.schedule is not shown:
            yield replace(last, stopped_by=None)  # in hand, whatever happens while explaining
    oracle = FeasibilityOracle(
        options, began if last.stopped_by == "user" else began + options.time_limit, stop
    )
    try:
        last = _shipping_promptly(last)
        for step in explain(last, oracle):
            last = step
    except KeyboardInterrupt:
        pass  # as `stop` does, it keeps what has been said
    except Exception:
        _log.exception("explaining failed")
        warning = Finding(
            "", "not_explained", "explaining failed; the result itself is not affected."
        )
        last = replace(last, warnings=(*last.warnings, warning))
    yield replace(last, solve=replace(last.solve, seconds=time.monotonic() - began))


def _shipping_promptly(result: Result) -> Result:
    if result.schedule is None or result.verdict is None:
        return result
    schedule, verdict = ship_promptly(result.plant, result.schedule, result.verdict)
    return replace(result, schedule=schedule, verdict=verdict)


def _infeasible(problem: Problem, plant: Plant) -> Result:
    choices = solving.choose(plant, problem.options)
    report = SolveReport(choices.framework, choices.solver)
    return build_result(
        problem,
        plant,
        None,
        None,
        status="infeasible",
        stopped_by="proof",
        bound=None,
        solve=report,
    )
