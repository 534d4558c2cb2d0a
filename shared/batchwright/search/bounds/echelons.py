"""Echelon demand: how much of each material the orders and final stocks need, in any form.

A material's echelon stock (Clark and Scarf, 1960) counts it also where it has been turned into
something else. Only the material's own makers add to that stock, and shipments take from it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from batchwright.plant.model import Mode, Order
from batchwright.search.bounds.recipes import MaterialGraph, input_offset, output_offset, quantity

_TRACE = 1e-6  # of the usual amounts: a smaller content is dropped, which is always safe


class Echelon(NamedTuple):
    """The demand on one material. Every amount is of that material."""

    material: str
    orders: list[tuple[Order, float]]  # each with the content of one unit shipped
    final: float  # in the stocks required at the horizon
    given: float  # in the initial stocks, the receipts and the outputs of pins


def echelons(graph: MaterialGraph) -> Iterator[Echelon]:
    """The echelon of each material that must be made if the demand is to be met."""
    plant, needed = graph.plant, _needed(graph)
    for name in graph.order:
        if name in needed and graph.makers[name]:
            content = _contents(graph, name, needed)
            orders = [
                (o, content[o.material]) for o in plant.orders.values() if o.material in content
            ]
            final = sum(plant.materials[m].final_min * share for m, share in content.items())
            given = sum(graph.given[m] * share for m, share in content.items())
            if final + sum(order.amount * share for order, share in orders) > given:
                yield Echelon(name, orders, final, given)


def _needed(graph: MaterialGraph) -> set[str]:
    """The materials that lead to some demand, and cannot simply be bought."""
    plant = graph.plant
    pending = [order.material for order in plant.orders.values()]
    pending += [material.name for material in plant.materials.values() if material.final_min > 0]
    needed: set[str] = set()
    while pending:
        if (name := pending.pop()) not in needed and name not in graph.unlimited:
            needed.add(name)
            pending += [flow.material for mode in graph.makers[name] for flow in mode.inputs]
    return needed


def _contents(graph: MaterialGraph, source: str, needed: set[str]) -> dict[str, float]:
    """How much of `source` one unit of each material is sure to have used up.

    No batch puts out more content than it has drawn. Contents only rise from 0, so that holds
    after every step, and a recycle needs no special care.
    """
    content, usual = {source: 1.0}, graph.plant.magnitudes.materials
    reached = set(graph.takers[source])
    for name in graph.order:
        makers = graph.makers[name]
        if name != source and name in needed and makers and reached.issuperset(makers):
            least = min(_passed_on(mode, content, needed, source) for mode in makers)
            if least * usual[name] > _TRACE * usual[source]:
                content[name] = least
                reached.update(graph.takers[name])
    return content


def _passed_on(mode: Mode, content: dict[str, float], needed: set[str], source: str) -> float:
    """The content of a unit of output, if a batch shares what it drew among its needed outputs."""
    outputs = [
        m for m in dict.fromkeys(f.material for f in mode.outputs) if m in needed and m != source
    ]
    first = min(output_offset(mode, name, delayed=False) for name in outputs)
    drawn = dict.fromkeys(flow.material for flow in mode.inputs if flow.material in content)
    inputs = [name for name in drawn if input_offset(mode, name) <= first]
    # The ratio is monotone in the size, so it is least at one of the limits.
    return min(
        sum(content[name] * quantity(mode.inputs, name, size) for name in inputs) / made
        for size in (mode.min_batch, mode.max_batch)
        if (made := sum(quantity(mode.outputs, name, size) for name in outputs)) > 0
    )
