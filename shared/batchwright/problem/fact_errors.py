"""Actuals and running pins that cannot be meant as they are written."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem import limits
from batchwright.problem.batch_ids import id_number
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Problem, Replan, Time
from batchwright.problem.wording import number, shown, suggestion

_MOST_YIELD = 5  # anything more is taken for a percentage


def fact_errors(problem: Problem) -> Iterator[Finding]:
    time, replan, now = problem.time, problem.replan, problem.now
    yield from _pin_errors(problem)
    if replan and replan.actuals:
        yield from _batch_errors(time, replan, replan.actuals["batches"], now)
        yield from _count_errors(time, replan.actuals["stock"], now)


def fact_warnings(problem: Problem) -> Iterator[Finding]:
    for index, pin in enumerate(problem.pinned):
        if pin.is_fact and pin.start > problem.now:
            message = (
                "this batch has not begun, so it runs by its recipe. "
                "Only one that is running has an end or a yield of its own."
            )
            yield Finding(f"/pinned/{index}", "not_begun", message)
    for index, remark in enumerate((problem.outset or {}).get("remarks", ())):
        yield Finding(f"/outset/remarks/{index}", "rolled", remark)


def _pin_errors(problem: Problem) -> Iterator[Finding]:
    first: dict[str, int] = {}
    for index, pin in enumerate(problem.pinned):
        path = f"/pinned/{index}"
        if pin.id and first.setdefault(pin.id, index) != index:
            message = f"the id {shown(pin.id)} already stands at /pinned/{first[pin.id]}."
            yield Finding(f"{path}/id", "duplicate_name", f"{message} Remove one.")
        yield from _end_errors(problem.time, path, pin.start, pin.end)
        yield from _yield_errors(path, pin.yield_)


def _batch_errors(time: Time, replan: Replan, rows: list[JSON], now: Fraction) -> Iterator[Finding]:
    planned = {row["id"]: row for row in replan.schedule["batches"]}
    seen = set()
    for index, row in enumerate(rows):
        path, name = f"/replan/actuals/batches/{index}", row["id"]
        if name in seen:
            message = f"{shown(name)} is reported twice. Put all that differed in one row."
            yield Finding(f"{path}/id", "duplicate_name", message)
        elif name in planned:
            yield from _report_errors(time, path, row, planned[name], now)
        elif not (row["skipped"] and 0 < id_number(name) < replan.next_id):  # skipped earlier
            way_out = suggestion(
                name, planned, "Use the ids of the result that is planned on from."
            )
            yield Finding(
                f"{path}/id", "unknown_name", f"no batch has the id {shown(name)}. {way_out}"
            )
        seen.add(name)


def _report_errors(
    time: Time, path: str, row: JSON, plan: JSON, now: Fraction
) -> Iterator[Finding]:
    name, start = row["id"], plan["start"] if row["start"] is None else row["start"]
    if plan["start"] < 0 and (row["skipped"] or start != plan["start"]):
        message = (
            f"{name} began before time 0, and what it drew is gone from the stock. "
            "Give only its end, its size or its yield."
        )
        yield Finding(path, "past_changed", message)
    elif row["skipped"]:
        return
    elif start < 0 <= plan["start"]:
        message = f"{time.moment(start)} is before time 0. Give a later start."
        yield Finding(f"{path}/start", "invalid_time", message)
    elif time.up(start) > time.up(now) and not (row["start"] and row["yield_"] is None):
        if any(row[key] is not None for key in ("end", "size", "yield_")):
            message = (
                f"{name} starts at {time.moment(start)}, which is after now "
                f"({time.moment(now)}). If it has begun, give its start, or a later now."
            )
            yield Finding(path, "not_begun", message)
    else:
        yield from _end_errors(time, path, start, row["end"])
        yield from _yield_errors(path, row["yield_"])
        if row["end"] is not None and row["end"] < 0:
            yield Finding(f"{path}/end", "invalid_time", "this is before time 0. Give 0 or later.")


def _end_errors(time: Time, path: str, start: Fraction, end: Fraction | None) -> Iterator[Finding]:
    if end is not None and end <= start:
        message = (
            f"it ends at {time.moment(end)}, but starts at {time.moment(start)}. "
            "An end is a time, not a duration. If it started earlier, give its start too."
        )
        yield Finding(f"{path}/end", "backward_interval", message)
    elif end is not None and time.up(end) > time.periods + limits.PERIODS:
        message = f"{time.moment(end)} is far beyond the horizon. Is it in {time.unit}s?"
        yield Finding(f"{path}/end", "limit", message)


def _yield_errors(path: str, factor: float | None) -> Iterator[Finding]:
    if factor is not None and factor > _MOST_YIELD:
        message = (
            f"a yield is a factor, and {number(factor)} is past the limit of {_MOST_YIELD}. "
            f"For {number(factor)} %, write {number(factor / 100)}."
        )
        yield Finding(f"{path}/yield", "limit", message)


def _count_errors(time: Time, rows: list[JSON], now: Fraction) -> Iterator[Finding]:
    seen = set()
    for index, row in enumerate(rows):
        path = f"/replan/actuals/stock/{index}"
        at = now if row["at"] is None else row["at"]
        if at > now:
            message = f"{row['material']} is counted at {time.moment(at)}, which is after now."
            yield Finding(f"{path}/at", "invalid_time", f"{message} Give a later now.")
        elif row["at"] is None and (row["material"], None) in seen:
            message = f"{shown(row['material'])} is counted twice. Give its whole stock in one row."
            yield Finding(f"{path}/material", "duplicate_name", message)
        seen.add((row["material"], row["at"]))
