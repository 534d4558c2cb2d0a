"""Plan on from a schedule. A replan is a problem like any other, with the old schedule in it."""

from __future__ import annotations

from collections.abc import Mapping

from batchwright.problem.document import copy_document
from batchwright.problem.model import JSON, Problem
from batchwright.problem.rows import TABLES


def replan_document(
    problem: Problem | Mapping[str, object], result: JSON, now: object, move_cost: object = 0
) -> JSON:
    """The document of the replan. `read_problem` reports what is wrong with it."""
    document = copy_document(problem.document if isinstance(problem, Problem) else problem)
    schedule = {table: result.get(table) for table in TABLES}
    return {**document, "replan": {"now": now, "move_cost": move_cost, "schedule": schedule}}
