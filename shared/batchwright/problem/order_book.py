"""The orders as a whole: their defaults, and their totals by material."""

from __future__ import annotations

import math

from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Problem
from batchwright.problem.order_import import MaterialTotal


def apply_order_defaults(draft: JSON, document: JSON) -> None:
    """Fill in the draft what an order of the document does not state. A 0 is a statement."""
    defaults = (draft.get("order_defaults") or {}).items()
    if not defaults or not draft.get("orders"):
        return
    for order, stated in zip(draft["orders"], document["orders"], strict=False):
        for key, value in defaults:
            if value is not None and isinstance(stated, dict) and stated.get(key) is None:
                order[key] = value


def totals_by_material(problem: Problem) -> tuple[MaterialTotal, ...]:
    amounts: dict[str, list[float]] = {}
    for order in problem.orders:
        amounts.setdefault(order.material, []).append(order.amount)
    return tuple(
        MaterialTotal(material.name, len(each), plain(round(math.fsum(each), 9)), material.uom)
        for material in problem.materials
        if (each := amounts.get(material.name))
    )
