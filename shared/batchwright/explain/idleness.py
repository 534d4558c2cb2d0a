"""The warning that a search has found nothing better than leaving the plant idle."""

from __future__ import annotations

from batchwright.checker import replay
from batchwright.checker.audit import slack
from batchwright.problem.errors import Finding
from batchwright.problem.wording import number
from batchwright.result import Result
from batchwright.schedule import Schedule

_MUCH = 0.05  # of the bound or the objective, whichever is larger


def idleness_warnings(result: Result) -> tuple[Finding, ...]:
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
    return idle.valid and gain <= slack(idle.objective)
