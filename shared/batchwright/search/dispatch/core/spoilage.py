"""Shelf life in the schedule generation scheme.

After each transaction, what would expire is written off, at its waste cost or else at a penalty.
The next transaction first takes back the write-offs that it may be in time to use.
"""

from __future__ import annotations

from batchwright.search.dispatch.core.lots import Node, Route
from batchwright.search.dispatch.core.stocks import Stock

_NEVER = 1 << 40


def reclaim(nodes: list[Node], route: Route, made: Stock | None, since: int) -> None:
    """Take back write-offs from a point on, of the route's materials but the one to be made."""
    for stock in route.perishables:
        if stock.minimum:  # it is kept fresh by turning over, so each batch may save some
            stock.reclaim(0)
        elif stock is not made and stock.spoiled.count:
            stock.reclaim(max(since, _first_draw(nodes[stock.index])))


def write_off(route: Route) -> None:
    """Write off again what was taken back and not used."""
    for stock in route.perishables:
        stock.write_off()


def forbidden_waste(route: Route, leave: int) -> float:
    """How many batches of a route's materials will spoil that may not, and are not left."""
    waste: float = 0.0
    for stock in route.perishables:
        if not (stock.disposable or (leave and stock.has_later_use())):
            waste += stock.spoiled.final / stock.magnitude
    return waste


def _first_draw(node: Node) -> int:
    """About when a new batch could draw a material. Where waste is forbidden, any hope counts."""
    first: int = _NEVER if node.stock.disposable else 0
    for link in node.takers:
        for machine in link.recipe.machines:
            first = min(first, machine.free_from(machine.open_end()))
    return first
