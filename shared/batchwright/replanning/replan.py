"""A replan is a problem like any other, with the old schedule and the actuals in it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from batchwright.problem.document import copy_document
from batchwright.problem.errors import Finding, refuse
from batchwright.problem.grid import read_clock
from batchwright.problem.model import JSON, Problem
from batchwright.problem.reading import read_problem
from batchwright.problem.wording import shown
from batchwright.result.old_plan import replan_block

_OF_THE_GRID = ("rounded", "fine_step", "clock_change")  # a replan may take another step


def replan_document(
    problem: Problem | Mapping[str, object],
    result: Any,
    now: object,
    move_cost: object = 0,
    actuals: object = None,
) -> JSON:
    """The document of the replan. `read_problem` reports what else is wrong with it."""
    document = copy_document(problem.document if isinstance(problem, Problem) else problem)
    refuse(_result_errors(result, document))
    return {**document, "replan": replan_block(result, now, move_cost, actuals)}


def replan_problem(
    problem: Problem, result: Any, now: object, move_cost: object = 0, actuals: object = None
) -> Problem:
    """The problem of a replan. It keeps the warnings about the problem's file."""
    replan = read_problem(replan_document(problem, result, now, move_cost, actuals))
    placed = {replace(warning, place=None): warning for warning in problem.warnings}
    of_the_file = [warning for warning in problem.warnings if warning.code not in _OF_THE_GRID]
    own = [placed.get(warning, warning) for warning in replan.warnings]
    return replace(replan, warnings=tuple(dict.fromkeys([*of_the_file, *own])))


def _result_errors(result: Any, document: JSON) -> Iterator[Finding]:
    if not isinstance(result, Mapping):
        message = f"a result is an object with a list of batches, not {shown(result)}."
        yield Finding("/replan/schedule", "wrong_type", message)
        return
    if result.get("status") in ("infeasible", "unknown") and not result.get("batches"):
        message = f"the old result is {result['status']}, and has no schedule to plan on from."
        yield Finding("/replan/schedule", "no_schedule", message)
    old, new = read_clock(result.get("time"))[0], read_clock(document.get("time"))[0]
    if old is None or new is None:
        return
    # The old schedule's times are plain numbers, which another clock would silently shift.
    if "unit" in result["time"] and old.unit != new.unit:
        message = f"the old schedule counts in {old.unit}s. Keep that unit in a replan."
        yield Finding("/time/unit", "past_changed", message)
    if old.start and new.start and old.start.timestamp() != new.start.timestamp():
        message = (
            f"the old schedule counts from {old.start.isoformat()}. Keep that start and the "
            "initial stock in a replan, and say with now how far the plant has come. To move "
            "time 0, roll the plan on."
        )
        yield Finding("/time/start", "past_changed", message)
        return
    outset = document.get("outset")
    origin = (outset.get("origin") if isinstance(outset, Mapping) else None) or 0
    if "step" in result["time"] and result["time"].get("origin", 0) != origin:
        message = (
            "this result is of another day's problem, whose time 0 is not this one's. "
            "Give the problem that it was solved for."
        )
        yield Finding("/replan/schedule", "past_changed", message)
