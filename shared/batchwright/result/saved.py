"""A result as it was saved, made whole: by an earlier release, in a workbook or by hand."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from batchwright.plant.model import Plant
from batchwright.problem.batch_ids import next_number, with_ids
from batchwright.problem.errors import Finding, refuse
from batchwright.problem.model import JSON, Problem
from batchwright.result.document import write_document
from batchwright.result.figures import worth
from batchwright.result.model import ResultFields, SolveReport
from batchwright.result.old_plan import now_of
from batchwright.result.reading import read_tables, replayed

# What only the solve knew. It holds for as long as the schedule is worth what it was.
_OF_THE_SOLVE = (
    "status",
    "stopped_by",
    "objective",
    "bound",
    "gap",
    "bottleneck",
    "changes",
    "solve",
)
_NO_PLACE = ("unknown_name", "unknown_copy", "not_on_this_unit", "not_for_this_tank", "off_grid")


def with_ids_and_pegging(problem: Problem, saved: JSON) -> JSON:
    """A stored result as it is, with what results did not yet have when it was written."""
    if "next_id" in saved:
        return saved
    if saved.get("objective") is None:
        return {**saved, "actuals": None, "next_id": 1}
    new = _restated(problem, saved)
    places = {_place(row): row for row in new["batches"]}
    orders = {row["name"]: row for row in new["orders"]}

    def named(row: JSON) -> JSON:
        return {"id": places[_place(row)]["id"], **row} if _place(row) in places else row

    changes = saved.get("changes") and {
        **saved["changes"],
        **{
            kind: list(map(named, saved["changes"][kind])) for kind in ("added", "moved", "resized")
        },
        "ruled_out": [],
    }
    return {
        **saved,
        "batches": [places.get(_place(row), {}) | row for row in saved["batches"]],
        "orders": [orders.get(row["name"], {}) | row for row in saved["orders"]],
        "changes": changes,
        "actuals": None,
        "next_id": new["next_id"],
    }


def whole_document(problem: Problem, saved: Any) -> JSON:
    """Everything that follows from the schedule is worked out again, so edits show.

    Each rule that the schedule breaks is a warning. `problem` must be on the result's grid.
    """
    read_tables(problem.time, saved)
    if not saved["batches"] and saved.get("status") in ("infeasible", "unknown"):
        return _without_schedule(problem, saved)
    new = _restated(problem, saved, strictly=True)
    if new["status"] == "unknown" or not _is_unedited(saved, new):
        return new
    reasons = {row.get("name"): row for row in saved["orders"]}
    for row in new["orders"]:
        row |= {k: v for k, v in reasons.get(row["name"], {}).items() if k in ("reason", "cause")}
    return new | {key: saved[key] for key in (*_OF_THE_SOLVE, "totals", "warnings")}


def _without_schedule(problem: Problem, saved: JSON) -> JSON:
    fields = _fields(problem, replayed(problem, saved).plant, saved["status"])
    told = ("stopped_by", "bound", "conflicts", "warnings", "solve")
    return write_document(fields) | {key: saved[key] for key in told if key in saved}


def _fields(problem: Problem, plant: Plant, status: str) -> ResultFields:
    return ResultFields(problem, plant, None, None, status, None, None, None, SolveReport("", ""))


def _is_unedited(saved: JSON, new: JSON) -> bool:
    if not {*_OF_THE_SOLVE, "totals", "warnings", "orders"} <= saved.keys():
        return False
    totals = saved["totals"] if isinstance(saved["totals"], dict) else {}
    figures = {key: value for key, value in new["totals"].items() if key != "move_cost"}
    return all(
        abs(totals.get(key, 0) - value) <= 1e-6 * (1 + abs(value))
        for key, value in figures.items()
        if isinstance(value, int | float) and isinstance(totals.get(key, 0), int | float)
    )


def _restated(problem: Problem, saved: JSON, *, strictly: bool = False) -> JSON:
    rows = with_ids(read_tables(problem.time, saved)["batches"], _next_id(saved))
    problem, plant, schedule, verdict, outlook = replayed(problem, saved)
    if strictly:
        refuse(each for each in verdict.violations if each.code in _NO_PLACE)
    broken = tuple(Finding(v.path, v.code, v.message) for v in verdict.violations)
    fields = replace(
        _fields(problem, plant, "unknown" if broken else "feasible"),
        schedule=schedule,
        verdict=verdict,
        objective=worth(verdict.objective, plant.magnitudes.objective),
        warnings=broken,
        outlook=outlook,
    )
    ids = {
        (row["unit"], row["copy"], round(row["start"] / problem.time.step)): row["id"]
        for row in rows
    }
    document = write_document(fields, ids)
    document["next_id"] = next_number(ids.values(), max(document["next_id"], _next_id(saved)))
    if now_of(saved) is not None:
        document["actuals"] = document["actuals"] or saved.get("actuals")
        unchanged: JSON = {
            kind: [] for kind in ("added", "moved", "resized", "dropped", "ruled_out")
        }
        kept = sum(row["start"] >= saved["changes"]["now"] for row in document["batches"])
        document["changes"] = {"now": now_of(saved), "kept": kept, **unchanged}
    return document


def _next_id(saved: JSON) -> int:
    return saved["next_id"] if isinstance(saved.get("next_id"), int) else 1


def _place(row: JSON) -> tuple[str, int, float]:
    return row["unit"], row["copy"], round(row["start"], 6)
