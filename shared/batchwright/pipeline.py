"""A solve from end to end: look for obvious conflicts, search, then explain in the time left."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from typing import Any

from batchwright import solving
from batchwright.explain.account import explain
from batchwright.explain.bottleneck import find_bottleneck
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.oracle import FeasibilityOracle
from batchwright.explain.past import breakdown_conflicts
from batchwright.finishing.prompt_shipping import ship_promptly
from batchwright.plant.build import Outlook, outlook_of
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.result import Result
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.result.whole import Joiner
from batchwright.schedule import Schedule

_log = logging.getLogger(__name__)
_STRICT_SHARE = 0.4  # of the time limit, for a first schedule within the limits on stock


def solve_and_explain(
    problem: Problem,
    plant: Plant,
    *,
    start: Schedule | None,
    stop: threading.Event | None,
    log: Callable[[str], None] | None,
    spent: float,
    explains_failure: bool = True,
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
    if last.schedule is None and not explains_failure:
        yield last
        return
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


def solve_from_facts(
    problem: Problem,
    *,
    start: Schedule | None,
    stop: threading.Event | None,
    log: Callable[[str], None] | None,
    spent: float,
) -> Generator[Result, None, None]:
    """Solve what is left after the facts, and yield results for the whole horizon.

    Limits on stock are eased only if no schedule is found that keeps them.
    """
    began = time.monotonic() - spent
    strict, eased = outlook_of(problem), outlook_of(problem, eased=True)
    if conflicts := breakdown_conflicts(problem, strict):
        infeasible = replace(_infeasible(problem, strict.plant), conflicts=conflicts)
        yield Joiner(problem, strict)(infeasible)
        return

    def solve(outlook: Outlook, **how: Any) -> Generator[Result, None, None]:
        joined, spent = Joiner(problem, outlook), time.monotonic() - began
        results = solve_and_explain(
            problem, outlook.plant, start=start, log=log, spent=spent, **how
        )
        with closing(results):
            yield from (_with_bottleneck(joined(result)) for result in results)

    if not eased.easings and len(eased.history.runs) == len(strict.history.runs):
        yield from solve(strict, stop=stop)
        return
    patience = _Patience(stop, began + _STRICT_SHARE * problem.options.time_limit)
    with closing(solve(strict, stop=patience, explains_failure=False)) as results:
        for last in results:
            is_final = last.stopped_by is not None
            if last.schedule is not None and not patience.ran_out:
                patience.until = math.inf
                yield last
            elif is_final and last.stopped_by == "user" and not patience.ran_out:
                yield replace(last, bound=None)
            elif is_final:
                yield from solve(eased if last.schedule is None else strict, stop=stop)


def _with_bottleneck(result: Result) -> Result:
    """Over the whole horizon, as the totals are."""
    if result.bottleneck is None or result.verdict is None:
        return result
    return replace(result, bottleneck=find_bottleneck(result.plant, result.verdict))


class _Patience(threading.Event):
    """A signal to stop, which is the caller's own or a time that has passed."""

    def __init__(self, stop: threading.Event | None, until: float) -> None:
        super().__init__()
        self._stop, self.until, self.ran_out = stop, until, False

    def is_set(self) -> bool:
        if self._stop and self._stop.is_set():
            return True
        self.ran_out = time.monotonic() > self.until
        return self.ran_out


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
