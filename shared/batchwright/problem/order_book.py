"""The orders as a whole: their defaults, those that are overdue, and their totals by material."""

from __future__ import annotations

import math

from batchwright.problem.clock import plain
from batchwright.problem.draft import entries, exceeds, given
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON, Problem
from batchwright.problem.order_import import MaterialTotal
from batchwright.problem.wording import counted


def apply_order_defaults(draft: JSON, document: JSON) -> None:
    """Fill in the draft what an order of the document does not state. A 0 is a statement."""
    defaults = (draft.get("order_defaults") or {}).items()
    if not defaults or not draft.get("orders"):
        return
    for order, stated in zip(draft["orders"], document["orders"], strict=False):
        for key, value in defaults:
            if value is not None and isinstance(stated, dict) and stated.get(key) is None:
                order[key] = value


def let_overdue_ship(draft: JSON) -> list[Finding]:
    """In a rolled problem, let an order that is still open past its date ship late at no cost.

    Time 0 has moved past it, so its date is no mistake. The result is the warning, if any.
    """
    if not draft.get("outset") or draft.get("objective") == "lateness":
        return []
    overdue = [
        (path, order)
        for path, order in entries(draft, "orders")
        if exceeds(0, order.get("due")) and not given(order, "late_cost")
    ]
    if not overdue:
        return []
    for _, order in overdue:
        order["late_cost"] = 0
    (path, first), others = overdue[0], len(overdue) - 1
    message = (
        f"order {first.get('name')} was due before time 0, and has no late_cost, so it ships late "
        "at no cost. Give it one to hurry it, or give all one in order_defaults."
    )
    if others:
        message += f" The same holds for {counted(others, 'more order')}."
    return [Finding(f"{path}/due", "overdue", message)]


def totals_by_material(problem: Problem) -> tuple[MaterialTotal, ...]:
    amounts: dict[str, list[float]] = {}
    for order in problem.orders:
        amounts.setdefault(order.material, []).append(order.amount)
    return tuple(
        MaterialTotal(material.name, len(each), plain(round(math.fsum(each), 9)), material.uom)
        for material in problem.materials
        if (each := amounts.get(material.name))
    )
