"""A solve whose last result says why. Explaining takes only time that the solve left over."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

from batchwright import solving
from batchwright.explain.assurance import unqualified
from batchwright.explain.bottleneck import find_bottleneck
from batchwright.explain.case import Case
from batchwright.explain.conflicts import find_conflicts
from batchwright.explain.idleness import idleness_warnings
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.probes import Prober, Undecided
from batchwright.explain.promptness import ship_promptly
from batchwright.explain.reasons import Reasons
from batchwright.explain.rounding import as_symptoms, rounding_conflict, rounding_warnings
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding
from batchwright.problem.model import Problem
from batchwright.result import Result
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.schedule import Schedule

_log = logging.getLogger(__name__)


def explained_stream(
    problem: Problem,
    plant: Plant,
    *,
    start: Schedule | None,
    stop: threading.Event | None,
    log: Callable[[str], None] | None,
    spent: float,
) -> Generator[Result, None, None]:
    """`spent` is the seconds of the time limit that went on getting ready."""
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
    prober = Prober(
        options, began if last.stopped_by == "user" else began + options.time_limit, stop
    )
    try:
        for step in _explain(last, prober):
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


def _explain(result: Result, prober: Prober) -> Iterator[Result]:
    """The result with ever more said about it."""
    case = Case(result.problem, result.plant)
    if result.status == "infeasible":
        try:
            if rounding := rounding_conflict(result.problem, prober):
                symptoms = as_symptoms(unqualified(result.conflicts))
                yield replace(result, conflicts=(rounding, *symptoms))
                return
        except Undecided:
            doubts = rounding_warnings(result.problem)
            result = replace(result, warnings=(*result.warnings, *doubts))
        for conflicts in find_conflicts(case, prober, result.conflicts):
            yield replace(result, conflicts=conflicts)
    elif result.status == "unknown" and result.stopped_by != "user":
        message = (
            "no schedule was found in time, and there may be none. Raise time_limit, or take a "
            "longer time.step that still divides the durations. To see what fits, give firm "
            "orders a late_cost and a short_cost, and loosen final_min."
        )
        yield replace(
            result, warnings=(*result.warnings, Finding("", "no_schedule_found", message))
        )
    elif result.verdict:
        bottleneck = find_bottleneck(result.plant, result.verdict)
        warnings = (*result.warnings, *idleness_warnings(result))
        yield (result := ship_promptly(replace(result, bottleneck=bottleneck, warnings=warnings)))
        reasons = Reasons(case, result)
        yield (result := replace(result, reasons=reasons.read(prober)))
        yield replace(result, reasons=reasons.probe(prober, dict(result.reasons)))
