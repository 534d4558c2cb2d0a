"""The orders of a rolled problem: what is left of the old ones, or a new book."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from batchwright.plant.build import Outlook
from batchwright.plant.history.outlook import open_amount
from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Problem
from batchwright.problem.wording import listed, number
from batchwright.result.figures import amount


def open_orders(
    entries: Sequence[JSON], problem: Problem, outlook: Outlook
) -> tuple[list[JSON], list[str]]:
    """What is still to ship of the problem's `entries`, and remarks on those that are overdue."""
    plant, now, shipped = outlook.stated, outlook.history.now, outlook.history.shipped
    left, remarks = [], []
    for entry, stated in zip(entries, problem.orders, strict=True):
        order = plant.orders[stated.name]
        gone = shipped.get(order.name)
        if not (rest := order.amount if gone is None else open_amount(plant, order, gone)):
            continue
        missed = f"{number(rest)} of order {order.name} did not ship when it was due"
        if order.latest < now and not order.required:
            remarks.append(f"{missed}. It may not be late, so it is left out.")
            continue
        if order.latest < now:
            remarks.append(f"{missed}. It now has a late_cost of 0; raise that to hurry it.")
        left.append({**entry, "amount": amount(rest)})
        left[-1].setdefault("due", plain(problem.time.horizon - problem.now))
        if order.due < now and stated.late_cost is None:
            left[-1]["late_cost"] = 0
    return left, remarks


def orders_planned_for(stated: Any, planned: Any) -> Any:
    """The orders of the old result, which may have been solved with a file of orders.

    With a new book, only their materials matter: what they shipped has left the stock.
    """
    rows = _rows(planned)
    if not rows or not isinstance(stated, list | None):
        return stated
    own = {(row["name"], row["material"]): row for row in _rows(stated)}
    return [
        own.get((row["name"], row["material"]))
        or {key: row.get(key) for key in ("name", "material", "amount")}
        for row in rows
    ]


def orders_left_behind(problem: Problem, planned: Any) -> Iterator[str]:
    known = {order.name for order in problem.orders}
    names = [
        row["name"]
        for row in _rows(planned)
        if row["name"] not in known and row.get("shipped") != 0
    ]
    if names:
        yield (
            f"the old result ships orders that the problem does not have: {listed(names)}. "
            "They are not carried. If they are open, give the open orders to the roll."
        )


def _rows(rows: Any) -> list[Mapping[str, Any]]:
    if not isinstance(rows, list):
        return []
    return [
        row
        for row in rows
        if isinstance(row, Mapping)
        and all(isinstance(row.get(k), str) for k in ("name", "material"))
    ]
