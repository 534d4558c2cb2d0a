"""Heads and tails: how soon each batch can start, and how long before the end it must be done.

Heads follow the recipes forward. Demand follows them backward with its tails, as in the demand
propagation of Velez, Sundaramoorthy and Maravelias (2013).
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from batchwright.plant.model import Mode
from batchwright.plant.timing import timings
from batchwright.search.bounds.recipes import MaterialGraph, input_offset, output_offset, quantity

_NOISE = 1e-4  # of a batch or a demand: what is nearly enough is taken to be enough

Makers = tuple[Mode, ...]


class Need(NamedTuple):
    """Batches that are not pinned must put out `amount` at least `tail` periods before the end."""

    material: str
    amount: float
    tail: int


def heads(graph: MaterialGraph) -> dict[Mode, int]:
    """The earliest start of a batch that puts something out. The horizon if there is none."""
    plant = graph.plant
    head = dict.fromkeys(plant.modes, 0)
    given = {
        name: [*material.receipts, plant.periods] for name, material in plant.materials.items()
    }
    for pin in plant.pins:
        mode = plant.units[pin.unit].modes[pin.task]
        for flow in mode.outputs:
            given[flow.material].append(pin.start + output_offset(mode, flow.material))
    # Heads only rise, and each is true when it is set, so one pass is safe on a recycle too.
    arrival = dict.fromkeys(plant.materials, 0)
    for name in graph.order:
        for mode in graph.makers[name]:
            head[mode] = _earliest_start(graph, mode, arrival)
        made = (head[mode] + output_offset(mode, name) for mode in graph.makers[name])
        arrival[name] = min([*given[name], *made])
    return head


def _earliest_start(graph: MaterialGraph, mode: Mode, arrival: dict[str, int]) -> int:
    plant = graph.plant
    start = plant.frozen_until
    may_be_empty = any(flow.amount for flow in mode.outputs)
    for name in {flow.material for flow in mode.inputs} - graph.unlimited:
        least = quantity(mode.inputs, name, mode.min_batch)
        draws = least > 0 or (quantity(mode.inputs, name, mode.max_batch) > 0 and not may_be_empty)
        stock = plant.materials[name].initial - plant.materials[name].minimum
        # A pause can put a later draw off for any time.
        timed = mode.when_closed != "pause" or not input_offset(mode, name)
        if draws and timed and stock <= least * (1 - _NOISE):
            start = max(start, arrival[name] - input_offset(mode, name))
    unit = plant.units[mode.unit]
    starts = range(start, plant.periods)
    return next((s for s in starts if any(timings(unit, mode, s, plant.periods))), plant.periods)


def needs(graph: MaterialGraph) -> dict[Makers, list[Need]]:
    """What required orders and final stocks force to be made, by the modes that can make it."""
    plant = graph.plant
    required = {name: material.final_min for name, material in plant.materials.items()}
    for order in plant.orders.values():
        required[order.material] += order.amount if order.required else 0.0
    found: defaultdict[Makers, list[Need]] = defaultdict(list)
    groups_of: defaultdict[Mode, dict[Makers, None]] = defaultdict(dict)
    for name in reversed(graph.order):
        makers = tuple(graph.makers[name])
        if name in graph.unlimited or not makers:
            continue
        takers = set(graph.takers[name])
        groups = dict.fromkeys(group for mode in graph.takers[name] for group in groups_of[mode])
        draws = [
            [_draw(group, need, name) for need in found[group]]
            for group in disjoint(group for group in groups if takers.issuperset(group))
        ]
        draws.append([Need(name, required[name], 0)])
        sooner = 0.0
        for tail in sorted({draw.tail for group in draws for draw in group}, reverse=True):
            # One batch can meet several needs of its group, so a group counts only its largest.
            gross = sum(max((d.amount for d in g if d.tail >= tail), default=0.0) for g in draws)
            if (net := gross - graph.given[name]) > sooner + gross * _NOISE:
                sooner = net
                found[makers].append(Need(name, net, tail))
                for mode in makers:
                    groups_of[mode][makers] = None
    return dict(found)


def disjoint(groups: Iterable[Makers]) -> list[Makers]:
    """Groups that share no mode, so that no batch is counted twice. Earlier ones go first."""
    chosen: list[Makers] = []
    taken: set[Mode] = set()
    for group in groups:
        if taken.isdisjoint(group):
            chosen.append(group)
            taken.update(group)
    return chosen


def batches_for(need: Need, modes: Iterable[Mode]) -> int:
    """The fewest batches of these modes that meet a need."""
    most = max(quantity(mode.outputs, need.material, mode.max_batch) for mode in modes)
    return max(math.ceil(need.amount / most - _NOISE), 1)


def time_to_end(mode: Mode, need: Need) -> int:
    """The fewest periods from the start of a batch that serves a need to the end of the last."""
    # What only ships or stays in stock may arrive after the last batch has ended.
    arrives = output_offset(mode, need.material, delayed=need.tail > 0)
    return max(need.tail + arrives, mode.duration)


def _tail_of_draw(mode: Mode, need: Need, material: str) -> int:
    drawn = input_offset(mode, material)
    if mode.when_closed == "pause" and output_offset(mode, need.material, delayed=False) < drawn:
        return max(mode.duration - drawn, 0)  # the output may be long gone by then
    return time_to_end(mode, need) - drawn


def _draw(makers: Makers, need: Need, material: str) -> Need:
    """The least of an input that the batches for a need draw, and how long before the end."""
    per_batch = min(quantity(mode.inputs, material, mode.min_batch) for mode in makers)
    per_output = min(
        quantity(mode.inputs, material, size) / made
        for mode in makers
        for size in (mode.min_batch, mode.max_batch)
        if (made := quantity(mode.outputs, need.material, size)) > 0
    )
    tail = min(_tail_of_draw(mode, need, material) for mode in makers)
    amount = max(batches_for(need, makers) * per_batch, need.amount * per_output)
    return Need(material, amount, tail)
