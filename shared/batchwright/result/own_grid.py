"""A result is read on the grid that it was solved on, which need not be its problem's today.

A replan may have taken a finer step, and format 1 chose steps and read decimals by simpler rules.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from batchwright.problem.errors import ProblemError
from batchwright.problem.fields import reading_by
from batchwright.problem.model import Problem
from batchwright.problem.reading import load_draft, read_problem
from batchwright.problem.schemas import TimeSchema
from batchwright.problem.step import Steps


def possible_readings(problem: Problem, result: object) -> list[Problem]:
    """The problem on each grid that the result may rest on, the likeliest first."""
    time, readings = problem.time, [problem]
    is_automatic = problem.document["time"].get("step") is None
    step = _step_of(result, problem) if is_automatic else None
    # A grid that fits every time gives way only to a finer one that does.
    if step and time.is_exact and not problem.replan and time.step % step:
        step = None
    if step and step != time.step:
        with suppress(ProblemError):
            readings = [read_problem(problem.document, step=step)]
    if not time.is_exact:
        if is_automatic:
            step = step or Steps(time.horizon, time.unit).round[0]
        with suppress(ProblemError):
            literal = read_problem(problem.document, step=step, literal=True)
            readings += [] if literal == readings[0] else [literal]
    return readings


def _step_of(result: object, problem: Problem) -> Fraction | None:
    time = result.get("time") if isinstance(result, Mapping) else None
    if not isinstance(time, Mapping) or time.get("unit", problem.time.unit) != problem.time.unit:
        return None
    with reading_by(problem.time):
        step: Fraction | None = load_draft(TimeSchema, {"step": time.get("step")})[0].get("step")
    return step
