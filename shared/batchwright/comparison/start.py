"""The warm start that every variant of a comparison is given."""

from __future__ import annotations

from typing import NamedTuple

from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import JSON, Problem
from batchwright.result.reading import read_schedule
from batchwright.schedule import Schedule


class WarmStart(NamedTuple):
    """A schedule that the checker accepts, and its objective."""

    schedule: Schedule
    objective: float


def read_start(problem: Problem, result: JSON) -> WarmStart:
    """The schedule of a result's document.

    Raises `ProblemError` if it breaks a rule: runs without it would measure something else.
    """
    plant = build_plant(problem)
    schedule = read_schedule(problem, plant, result)
    verdict = replay(plant, schedule, problem.time, tolerance=plant.tolerance)
    if verdict.violations:
        message = (
            f"the schedule to start from breaks a rule: {verdict.violations[0].message} "
            "Start from a result of this problem."
        )
        raise ProblemError([Finding("", "start_not_valid", message)])
    return WarmStart(schedule, verdict.objective)
