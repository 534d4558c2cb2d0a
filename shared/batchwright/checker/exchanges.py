"""Shipments, purchases and disposals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from batchwright.checker.audit import Audit
from batchwright.problem.wording import number, unknown_name
from batchwright.schedule import Disposal, Purchase, Shipment

Slot = tuple[str, int]  # a material and a point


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


def _is_sound(
    audit: Audit, path: str, entry: Shipment | Purchase | Disposal, material: str
) -> bool:
    negative = not entry.amount >= -audit.tolerance.of_material(material)
    if negative:
        message = f"the amount is {number(entry.amount)}, and cannot be negative."
        audit.flag(f"{path}/amount", "negative_amount", message)
    return in_horizon(audit, path, entry.at) and not negative


def check_shipments(audit: Audit, shipments: Sequence[Shipment]) -> list[Shipment]:
    """Check the shipments against their orders, and return those that can be booked."""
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
    _check_complete(audit, booked)
    return booked


def _check_complete(audit: Audit, shipments: Sequence[Shipment]) -> None:
    orders, allowed = audit.plant.orders, audit.tolerance.of_material
    parts: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for name, at, amount in shipments:
        if orders[name].complete:
            parts[name][at] += amount
    for name, by_point in parts.items():
        order = orders[name]
        noise = allowed(order.material, order.amount)
        for at, amount in sorted(by_point.items()):
            if noise < amount < order.amount - noise:
                message = (
                    f"order {name} ships complete or not at all, but {number(amount)} of its "
                    f"{number(order.amount)} ships at {audit.time(at)}."
                )
                audit.flag("/shipments", "order_split", message)
                break


def check_purchases(audit: Audit, purchases: Sequence[Purchase]) -> list[Purchase]:
    materials, allowed = audit.plant.materials, audit.tolerance.of_material
    booked = []
    bought: dict[Slot, float] = defaultdict(float)
    first_row: dict[Slot, str] = {}
    for index, purchase in enumerate(purchases):
        path, name = f"/purchases/{index}", purchase.material
        known = is_known(audit, path, "material", name, materials)
        if known and _is_sound(audit, path, purchase, name):
            booked.append(purchase)
            if materials[name].purchase_price is None and purchase.amount > allowed(name):
                message = f"{name} has no purchase_price, but is bought."
                audit.flag(path, "not_for_sale", message)
            elif materials[name].lead_time or materials[name].min_purchase:
                first_row.setdefault((name, purchase.at), path)
                bought[name, purchase.at] += purchase.amount
    _check_terms(audit, bought, first_row)
    return booked


def _check_terms(audit: Audit, bought: Mapping[Slot, float], paths: Mapping[Slot, str]) -> None:
    """Check lead times and least purchases. What a replan's past has ordered is exempt."""
    plant = audit.plant
    for (name, at), amount in bought.items():
        material, noise = plant.materials[name], audit.tolerance.of_material
        if amount <= noise(name, material.min_purchase):
            continue
        what = f"{number(amount)} of {name} is bought for {audit.time(at)}"
        if at >= material.purchases_from:
            if amount < material.min_purchase - noise(name, material.min_purchase):
                message = f"{what}, but its min_purchase is {number(material.min_purchase)}."
                audit.flag(f"{paths[name, at]}/amount", "purchase_too_small", message)
        elif plant.past is None:
            message = (
                f"{what}, but with its lead time of {audit.length(material.lead_time)} nothing "
                f"arrives before {audit.time(material.purchases_from)}."
            )
            audit.flag(f"{paths[name, at]}/at", "lead_time", message)


def check_disposals(audit: Audit, disposals: Sequence[Disposal]) -> list[Disposal]:
    materials, allowed = audit.plant.materials, audit.tolerance.of_material
    now = audit.plant.past.now if audit.plant.past else 0
    booked = []
    for index, disposal in enumerate(disposals):
        path, (name, at, amount) = f"/disposals/{index}", disposal
        known = is_known(audit, path, "material", name, materials)
        if known and _is_sound(audit, path, disposal, name):
            booked.append(disposal)
            if materials[name].waste_cost is None and amount > allowed(name) and at >= now:
                audit.flag(
                    path, "not_for_disposal", f"{name} has no waste_cost, but is thrown away."
                )
    return booked
