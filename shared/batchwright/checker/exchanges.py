"""Shipments and purchases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

from batchwright.checker.audit import Audit
from batchwright.problem.wording import number, unknown_name
from batchwright.schedule import Purchase, Shipment


def is_known(audit: Audit, path: str, kind: str, name: str, known: Collection[str]) -> bool:
    if name not in known:
        audit.flag(f"{path}/{kind}", "unknown_name", unknown_name(kind, name, known))
    return name in known


def in_horizon(audit: Audit, path: str, at: int) -> bool:
    last = audit.plant.periods
    if not 0 <= at <= last:
        message = f"{audit.time(at)} is outside the horizon, which runs to {audit.time(last)}."
        audit.flag(f"{path}/at", "outside_horizon", message)
    return 0 <= at <= last


def _is_sound(audit: Audit, path: str, entry: Shipment | Purchase, material: str) -> bool:
    negative = not entry.amount >= -audit.tolerance.of_material(material)
    if negative:
        message = f"the amount is {number(entry.amount)}, and cannot be negative."
        audit.flag(f"{path}/amount", "negative_amount", message)
    return in_horizon(audit, path, entry.at) and not negative


def check_shipments(audit: Audit, shipments: Sequence[Shipment]) -> list[Shipment]:
    """Those that can be booked."""
    orders, now = audit.plant.orders, audit.plant.past.now if audit.plant.past else 0
    allowed = audit.tolerance.of_material
    booked = []
    shipped: dict[str, float] = defaultdict(float)
    for index, shipment in enumerate(shipments):
        path, (name, at, amount) = f"/shipments/{index}", shipment
        if not is_known(audit, path, "order", name, orders):
            continue
        order = orders[name]
        if not _is_sound(audit, path, shipment, order.material):
            continue
        booked.append(shipment)
        shipped[name] += amount
        early = now <= at < order.earliest  # what has shipped stands, if the order is postponed
        if (early or at > order.latest) and amount > allowed(order.material):
            rule = (
                f"before {audit.time(order.earliest)}"
                if early
                else f"after {audit.time(order.due)}"
            )
            message = f"order {name} ships at {audit.time(at)}, but may not ship {rule}."
            audit.flag(f"{path}/at", "shipped_early" if early else "shipped_late", message)
    for name, order in orders.items():
        excess = shipped[name] - order.amount
        if abs(excess) > allowed(order.material, order.amount) and (excess > 0 or order.required):
            message = (
                f"order {name} is for {number(order.amount)} of {order.material}"
                f"{'' if excess > 0 else ' and may not be short'}, "
                f"but gets {number(shipped[name])}."
            )
            audit.flag("/shipments", "order_exceeded" if excess > 0 else "order_short", message)
    return booked


def check_purchases(audit: Audit, purchases: Sequence[Purchase]) -> list[Purchase]:
    materials, allowed = audit.plant.materials, audit.tolerance.of_material
    booked = []
    for index, purchase in enumerate(purchases):
        path, name = f"/purchases/{index}", purchase.material
        known = is_known(audit, path, "material", name, materials)
        if known and _is_sound(audit, path, purchase, name):
            booked.append(purchase)
            if materials[name].purchase_price is None and purchase.amount > allowed(name):
                message = f"{name} has no purchase_price, but is bought."
                audit.flag(path, "not_for_sale", message)
    return booked
