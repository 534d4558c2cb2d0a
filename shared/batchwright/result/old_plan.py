"""A result as the old plan of a replan, with the actuals that it repeats and any new ones."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from batchwright.problem.batch_ids import next_number
from batchwright.problem.model import JSON
from batchwright.problem.rows import TABLES

_NOT_READ = ("orders", "fed_by", "labels", "pauses")


def replan_block(result: Mapping[str, Any], now: object, move_cost: object, actuals: Any) -> JSON:
    """The `replan` of a problem's document. What is ill-formed is left for its reader to refuse."""
    schedule = {table: _lean(result.get(table)) for table in TABLES}
    block = {"now": now, "move_cost": move_cost, "schedule": schedule}
    if (next_id := _next_id(result)) > 1:
        block["next_id"] = next_id
    # A workbook's columns hold the earlier actuals, and those that the planner has added.
    if "filled_in" in result:
        merged = _merged(result["filled_in"], None, actuals)
    else:
        merged = _merged(result.get("actuals"), now_of(result), actuals)
    if merged is not None:
        block["actuals"] = merged
    return block


def now_of(result: object) -> float | None:
    """The `now` of the replan that gave this result, if one did."""
    changes = result.get("changes") if isinstance(result, Mapping) else None
    now = changes.get("now") if isinstance(changes, Mapping) else None
    return now if _is_number(now) else None


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _are_rows(rows: object) -> bool:
    return isinstance(rows, list) and all(isinstance(row, Mapping) for row in rows)


def _lean(rows: Any) -> Any:
    """The rows without what follows from the rest, such as the instants beside the numbers."""
    if not _are_rows(rows):
        return rows
    return [
        {key: row[key] for key in row if not (str(key).endswith("_time") or key in _NOT_READ)}
        for row in rows
    ]


def _next_id(result: Mapping[str, Any]) -> int:
    stated = result.get("next_id")
    return next_number((), stated if isinstance(stated, int) and 0 < stated < 10**12 else 1)


def _merged(old: Any, then: float | None, new: Any) -> Any:
    """The new rows come first, so that an error's path counts as the planner does."""
    if not isinstance(old, Mapping) or not isinstance(new, Mapping | None):
        return new
    merged = dict(new or {})
    batches, counts = (merged.get(key) or [] for key in ("batches", "stock"))
    if _are_rows(batches) and _are_rows(old.get("batches")):
        # A start that was only expected has been planned on, and is no fact.
        earlier = {
            str(row.get("id")): row
            for row in old["batches"]
            if not (then is not None and _is_number(row.get("start")) and row["start"] > then)
        }
        revised = [{**earlier.pop(str(row.get("id")), {}), **row} for row in batches]
        merged["batches"] = [*revised, *earlier.values()]
    if _are_rows(counts) and _are_rows(old.get("stock")):
        dated = (
            {**row, "at": then} if then is not None and row.get("at") is None else row
            for row in old["stock"]
        )
        merged["stock"] = [*counts, *(row for row in dated if row not in counts)]
    kept = {key: rows for key, rows in merged.items() if rows != []}
    return None if new is None and not kept else kept
