"""The account of a finished solve: its conflicts, or its bottleneck and its orders' reasons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from batchwright.explain.assurance import unqualified
from batchwright.explain.bottleneck import find_bottleneck
from batchwright.explain.case import Case
from batchwright.explain.conflicts import find_conflicts
from batchwright.explain.idleness import idleness_warnings
from batchwright.explain.probes import Prober, Undecided
from batchwright.explain.reasons import Reasons
from batchwright.explain.rounding import as_symptoms, rounding_conflict, rounding_warnings
from batchwright.problem.errors import Finding
from batchwright.result import Result


def explain(result: Result, prober: Prober) -> Iterator[Result]:
    """Yield the result again each time more is known about it. No schedule is changed."""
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
        yield (result := replace(result, bottleneck=bottleneck, warnings=warnings))
        reasons = Reasons(case, result)
        yield (result := replace(result, reasons=reasons.read(prober)))
        yield replace(result, reasons=reasons.probe(prober, dict(result.reasons)))
