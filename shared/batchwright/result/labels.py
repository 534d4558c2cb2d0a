"""The planner's own labels and colours, as they come back in a result."""

from __future__ import annotations

from collections.abc import Iterable

from batchwright.problem.model import JSON, Problem


def labelled(problem: Problem) -> JSON:
    """The problem's labels, and the materials, units and tasks that have any, or a colour."""
    found: JSON = {"labels": dict(problem.labels)}
    for table in ("materials", "units", "tasks"):
        rows = (
            {
                "labels": dict(entry.labels),
                "colour": getattr(entry, "colour", None),
                "name": entry.name,
            }
            for entry in getattr(problem, table)
        )
        found[table] = [
            {key: row[key] for key in ("name", "labels", "colour") if row[key]}
            for row in rows
            if row["labels"] or row["colour"]
        ]
    return {key: value for key, value in found.items() if value}


def with_labels(problem: Problem, batches: Iterable[JSON]) -> list[JSON]:
    """Each batch with the labels of its unit and of its task, which win."""
    units = {unit.name: unit.labels for unit in problem.units}
    tasks = {task.name: task.labels for task in problem.tasks}
    return [
        {**row, "labels": labels}
        if (labels := {**units.get(row["unit"], {}), **tasks.get(row["task"], {})})
        else row
        for row in batches
    ]
