"""The account of a finished solve: its conflicts, or its bottleneck and its orders' reasons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from batchwright.checker import replay
from batchwright.explain.bottleneck import find_bottleneck
from batchwright.explain.case import Case
from batchwright.explain.conflicts import find_conflicts
from batchwright.explain.messages import as_symptoms, unqualified
from batchwright.explain.oracle import FeasibilityOracle, Undecided
from batchwright.explain.reasons import Reasons
from batchwright.explain.rounding import rounding_conflict, rounding_warnings
from batchwright.problem.errors import Finding
from batchwright.problem.wording import number
from batchwright.result import Result
from batchwright.schedule import Schedule

_MUCH = 0.05  # of the bound or the objective, whichever is larger


def explain(result: Result, oracle: FeasibilityOracle) -> Iterator[Result]:
    """Yield the result again each time more is known about it. No schedule is changed."""
    case = Case(result.problem, result.plant)
    if result.status == "infeasible":
        try:
            if rounding := rounding_conflict(result.problem, oracle):
                symptoms = as_symptoms(unqualified(result.conflicts))
                yield replace(result, conflicts=(rounding, *symptoms))
                return
        except Undecided:
            doubts = rounding_warnings(result.problem)
            result = replace(result, warnings=(*result.warnings, *doubts))
        for conflicts in find_conflicts(case, oracle, result.conflicts):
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
        yield (result := replace(result, bottleneck=bottleneck, warnings=warnings))
        reasons = Reasons(case, result)
        yield (result := replace(result, reasons=reasons.read(oracle)))
        yield replace(result, reasons=reasons.probe(oracle, dict(result.reasons)))


def idleness_warnings(result: Result) -> tuple[Finding, ...]:
    """A warning, if the search has found nothing better than leaving the plant idle."""
    value, bound = result.objective, result.bound
    if result.status != "feasible" or value is None or not is_idle(result):
        return ()
    message = "this schedule is no better than starting nothing"
    if bound is not None:
        if abs(bound - value) <= _MUCH * max(abs(bound), abs(value)):
            return ()
        message += f", while the bound leaves room for {number(round(bound, 2))}"
    message += ". The search has likely fallen short: give it more time."
    return (Finding("", "no_better_than_idle", message),)


def is_idle(result: Result) -> bool:
    """Whether it starts only what is pinned, or is worth no more than an empty schedule."""
    plant, schedule, verdict = result.plant, result.schedule, result.verdict
    assert schedule is not None and verdict is not None
    if len(schedule.batches) <= len(plant.pins):
        return True
    idle = replay(plant, Schedule())
    gain = (verdict.objective - idle.objective) * (1 if plant.maximises else -1)
    scale = plant.magnitudes.objective + abs(idle.objective)
    return idle.valid and gain <= plant.widest_tolerance.relative * scale
