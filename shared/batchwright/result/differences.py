"""What differs between any two results: their worth, their batches and their orders."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any

from batchwright.problem.batch_ids import with_ids
from batchwright.problem.clock import SECONDS, exact, plain
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.grid import read_clock
from batchwright.problem.model import JSON, Time
from batchwright.result.changes import changes, match
from batchwright.result.figures import with_instants
from batchwright.result.old_plan import now_of
from batchwright.result.reading import read_tables

_OUTCOME = ("shipped", "short", "late_by")


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> JSON:
    """What differs between two results, with every time on the clock of `new`.

    If `new` was rolled on from `old`, what ended before its time 0 is left out.
    """
    before, after = clock_of(old), clock_of(new)
    if before.unit != after.unit:
        message = f"one result counts in {before.unit}s and the other in {after.unit}s."
        raise ProblemError([Finding("/time/unit", "other_clock", message)])
    shift = _origin(new) - _origin(old)
    if before.start and after.start:
        shift = (after.start.timestamp() - before.start.timestamp()) / SECONDS[after.unit]
    was = [row for row in _rows(old, before, after, shift) if not shift or row["end"] > 0]
    rows = _rows(new, after, after, 0)
    if not _follows(old, new):  # a solve of its own gives the same ids to other batches
        ids = [row.pop("id") for row in rows]
        matching = match(was, rows)
        for row, name in zip(rows, ids, strict=True):
            row["id"] = name
    else:
        matching = match(was, rows, by_id_alone=True)
    return {
        "objective": {"was": old.get("objective"), "is": new.get("objective")},
        **changes(matching, with_ends=True),
        "orders": list(_orders(old.get("orders"), new.get("orders"))),
    }


def _follows(old: Mapping[str, Any], new: Mapping[str, Any]) -> bool:
    """Whether `new` was planned on from an earlier result, and both have ids of their own."""
    return now_of(new) is not None and "next_id" in old and "next_id" in new


def clock_of(result: Mapping[str, Any]) -> Time:
    """The clock that a result's times are on. Its grid plays no part."""
    clock, errors = read_clock(result.get("time") or {})
    if clock is None:
        raise ProblemError(errors or [Finding("/time", "wrong_type", "this is no result's time.")])
    return Time(clock.unit, clock.start, clock.zone, horizon=exact(1), step=exact(1))


def _origin(result: Mapping[str, Any]) -> float:
    origin = (result.get("time") or {}).get("origin")
    return origin if isinstance(origin, int | float) else 0


def _rows(result: Mapping[str, Any], own: Time, shown: Time, shift: float) -> list[JSON]:
    rows = with_ids(read_tables(own, result)["batches"])
    for row in rows:
        ends = {"start": row["start"], "end": row["start"] if row["end"] is None else row["end"]}
        row |= with_instants(shown, {key: plain(at - exact(shift)) for key, at in ends.items()})
    return rows


def _orders(old: object, new: object) -> Iterator[JSON]:
    """Those that fare otherwise. One that a result lacks has null on that side."""

    def outcomes(rows: object) -> dict[str, JSON]:
        listed = rows if isinstance(rows, list) else []
        return {
            row["name"]: {key: row[key] for key in _OUTCOME}
            for row in listed
            if isinstance(row, Mapping)
            and isinstance(row.get("name"), str)
            and all(isinstance(row.get(key), int | float) for key in _OUTCOME)
        }

    if not (isinstance(old, list) and isinstance(new, list)):
        return
    before, after = outcomes(old), outcomes(new)
    for name in before | after:
        was, now = before.get(name), after.get(name)
        if not (was and now and all(isclose(was[key], now[key], rel_tol=1e-6) for key in _OUTCOME)):
            yield {"name": name, "was": was, "is": now}
