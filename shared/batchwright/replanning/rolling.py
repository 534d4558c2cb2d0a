"""Tomorrow's problem from today's plan: time 0 moves to `now`, and the plant's state with it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from batchwright.plant.build import outlook_of
from batchwright.problem.clock import exact, is_instant, plain
from batchwright.problem.declared import keys_of
from batchwright.problem.document import copy_document
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.facts import RollSchema
from batchwright.problem.fields import Record, findings, reading_by
from batchwright.problem.model import JSON, Problem, Time
from batchwright.problem.reading import load_draft, read_problem
from batchwright.problem.schemas import ProblemSchema
from batchwright.problem.wording import listed, unknown_name
from batchwright.replanning.carrying import Carrier
from batchwright.replanning.order_book import open_orders, orders_left_behind, orders_planned_for
from batchwright.replanning.replan import replan_document
from batchwright.result.since_now import breakdown_violations

_A_PATTERN = 4  # so many stops or periods are taken for shifts


def rolled_document(
    problem: Mapping[str, Any],
    result: Any,
    now: object,
    *,
    actuals: Any = None,
    move_cost: object = 0,
    **changes: Any,
) -> JSON:
    """The document of the problem whose time 0 is `now`.

    `changes` are `horizon`, `orders`, `receipts` and `downtime`, on the new problem's clock.
    """
    old, has_new_book = (
        replan_document(problem, result, now, move_cost, actuals),
        changes.get("orders") is not None,
    )
    if has_new_book:
        old["orders"] = orders_planned_for(old.get("orders"), result.get("orders"))
    replan = read_problem(old)
    shift = replan.now
    downtime = _added_downtime(replan, shift, changes.get("downtime"))
    if downtime:
        replan = read_problem(_with_downtime(replan.document, downtime), step=replan.time.step)
    outlook = outlook_of(replan)
    refuse(
        replace(each, path="/replan/actuals") for each in breakdown_violations(outlook, replan.time)
    )
    carrier = Carrier(replan, outlook)
    document = _shifted(ProblemSchema, replan.document, replan.time, shift)
    document["time"] = _time(replan, shift, changes.get("horizon"))
    _drop_what_is_over(document, replan, shift)
    remarks = [each.message for each in replan.warnings if _is_a_rounded_fact(each)]
    remarks += carrier.remarks()
    horizon = document["time"]["horizon"]
    if not isinstance(horizon, int | float) or horizon > replan.time.horizon - shift:
        remarks += _lists_that_end(replan)
    if not has_new_book:
        document["orders"], told = open_orders(document.get("orders", ()), replan, outlook)
        remarks += [*told, *orders_left_behind(replan, result.get("orders"))]
    carrier.carry_into(document, remarks)
    document |= {
        key: changes[key] for key in ("orders", "receipts") if changes.get(key) is not None
    }
    document = {key: value for key, value in document.items() if value != [] or key == "orders"}
    return _on_a_grid_that_fits(copy_document(document), replan)


def _is_a_rounded_fact(warning: Finding) -> bool:
    return warning.code == "rounded" and warning.path.startswith("/replan")


def _added_downtime(replan: Problem, shift: Fraction, rows: Any) -> list[JSON]:
    """On the old clock, so that it is held against what is running."""
    rows, time = copy_document({"rows": rows})["rows"], replan.time
    with reading_by(time):
        _, messages = load_draft(RollSchema, {"downtime": rows})
    refuse(findings(messages))
    added = [
        row | {key: _earlier(row[key], time, -shift) for key in ("from", "to")}
        for row in rows or ()
    ]
    with reading_by(time):
        refuse(_downtime_errors(replan, load_draft(RollSchema, {"downtime": added})[0]["downtime"]))
    return added


def _downtime_errors(replan: Problem, rows: Sequence[JSON]) -> Iterator[Finding]:
    units = [unit.name for unit in replan.units]
    for index, row in enumerate(rows):
        if row["unit"] not in units:
            message = unknown_name("unit", row["unit"], units)
            yield Finding(f"/downtime/{index}/unit", "unknown_name", message)
        if row["from_"] > row["to"]:
            message = "this ends before it begins. Swap from and to."
            yield Finding(f"/downtime/{index}/to", "backward_interval", message)


def _with_downtime(document: JSON, downtime: Sequence[JSON]) -> JSON:
    document = copy_document(document)
    units = {unit["name"]: unit for unit in document["units"]}
    for row in downtime:
        unit, interval = units[row["unit"]], {"from": row["from"], "to": row["to"]}
        if interval not in (known := unit.get("downtime") or []):
            unit["downtime"] = [*known, interval]
    return document


def _shifted(schema: type[Record], part: Any, time: Time, shift: Fraction) -> Any:
    """A part of the document, with every time that counts from time 0 made earlier."""
    if isinstance(part, list):
        return [_shifted(schema, entry, time, shift) for entry in part]
    if not isinstance(part, dict):
        return part
    moved = {}
    for name, value in part.items():
        key = keys_of(schema)[name]
        if value is None or name in ("replan", "outset"):
            continue
        if key.schema:
            moved[name] = _shifted(key.schema, value, time, shift)
        else:
            moved[name] = _earlier(value, time, shift) if key.kind == "time" else value
    return moved


def _earlier(value: Any, time: Time, shift: Fraction) -> Any:
    """A date stays as it is."""
    if not isinstance(value, str):
        return plain(exact(value) - shift)
    return value if is_instant(value.strip()) else plain(time.read_duration(value.strip()) - shift)


def _time(replan: Problem, shift: Fraction, horizon: object) -> JSON:
    time = {key: value for key, value in replan.document["time"].items() if value is not None}
    time["horizon"] = plain(replan.time.horizon) if horizon is None else horizon
    if start := replan.time.instant(shift):
        time["start"] = start.isoformat()
    return time


def _lists_that_end(replan: Problem) -> Iterator[str]:
    """Shifts that were written out one by one do not reach into the time that a roll adds."""
    stated = {unit.name: [stop.from_ for stop in unit.downtime] for unit in replan.units}
    for resource in replan.resources:
        stated[resource.name] = [each.from_ for each in resource.periods if each.from_ is not None]
    ending = [
        name
        for name, starts in stated.items()
        if len(starts) >= _A_PATTERN and max(starts) <= replan.time.horizon
    ]
    if ending:
        yield (
            f"the downtime or periods of {listed(ending)} are listed only up to the old horizon. "
            "If they go on, add to them, or use a calendar, which repeats by itself."
        )


def _drop_what_is_over(document: JSON, replan: Problem, shift: Fraction) -> None:
    def keep(holder: JSON, key: str, lasting: Sequence[bool]) -> None:
        rows = zip(holder.pop(key, ()), lasting, strict=True)
        if kept := [row for row, lasts in rows if lasts]:
            holder[key] = kept

    for entry, unit in zip(document["units"], replan.units, strict=True):
        keep(entry, "downtime", [stop.to > shift for stop in unit.downtime])
    for entry, resource in zip(document.get("resources", ()), replan.resources, strict=True):
        keep(entry, "periods", [p.to is None or p.to > shift for p in resource.periods])
    keep(document, "receipts", [receipt.at > shift for receipt in replan.receipts])
    keep(
        document,
        "pinned",
        [pin.start > shift or (pin.start == shift and not pin.is_fact) for pin in replan.pinned],
    )
    if replan.frozen_until <= shift:
        document.pop("frozen_until", None)


def _on_a_grid_that_fits(document: JSON, replan: Problem) -> JSON:
    """An automatic step is fixed where another would round the recipes or the times otherwise."""
    if document["time"].get("step") is None:
        try:
            time = read_problem(document).time
        except ProblemError:
            return document  # whoever reads it will say why
        by_size = any(mode.duration_per_size for task in replan.tasks for mode in task.runs_on)
        if time.step != replan.time.step and (
            by_size or not (time.is_exact and replan.time.is_exact)
        ):
            document["time"]["step"] = plain(replan.time.step)
    return document
