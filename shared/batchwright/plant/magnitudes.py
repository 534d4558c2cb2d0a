"""How large a plant's amounts are, and how finely it states them.

One material may be counted in tonnes and the next in micrograms, so no tolerance is absolute.
The models and the checker measure each material, and each task's batch size, by its magnitude:
the smallest amount of it that matters.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from batchwright.plant.model import Flow, Mode, Plant

WIDEST_SPREAD = 1e8  # between a batch or tank and an amount that a solver can still tell from none
_LEFTOVER = 1e-4  # an amount below this, and beyond that spread too, is left over from rounding
_FAINT = 0.01  # of an objective
_LONGEST_RECIPE = 100  # stages that a small order is followed upstream


class Spread(NamedTuple):
    """How many times a batch or a tank exceeds a stated amount of the same material."""

    ratio: float = 1.0
    holder: str = ""  # a task or a tank
    material: str = ""
    amount: float = 0.0


@dataclass(frozen=True)
class Magnitudes:
    """The smallest amounts that matter in a plant, and how far its largest lie above them."""

    materials: Mapping[str, float]
    sizes: Mapping[str, float]  # of batches, by task
    spread: Spread  # the widest
    # The last digit that any amount is stated to, as a share of its material's largest batch or
    # tank. An order of 2,000.001 from batches of 1,000 has a millionth.
    resolution: float
    objective: float  # 1, unless all that a batch can add to it is far less


def measure(plant: Plant) -> Magnitudes:
    """The plant's magnitudes. Counting a material in another unit changes only its own."""
    flows = list(_flows(plant))
    holders = dict.fromkeys(plant.materials, (0.0, ""))
    for flow, mode in flows:
        if mode:
            moved = flow.fraction * mode.max_batch
            holders[flow.material] = max(holders[flow.material], (moved, mode.task))
    for tank in plant.tanks.values():
        for name in tank.materials:
            holders[name] = max(holders[name], (tank.capacity, tank.name))
    least = {
        name: _least([x for x in amounts if x > min(_LEFTOVER, holders[name][0] / WIDEST_SPREAD)])
        for name, amounts in _limits(plant).items()
    }
    spreads = [Spread(most / least[m], who, m, least[m]) for m, (most, who) in holders.items()]
    sizes = _batch_sizes(plant, least)
    amounts = {name: [amount] for name, amount in least.items()}
    for flow, mode in flows:
        amounts[flow.material] += [flow.amount, flow.fraction * sizes[mode.task] if mode else 0.0]
    materials = {name: _least(listed, otherwise=1.0) for name, listed in amounts.items()}
    largest = {name: most for name, (most, _) in holders.items()}
    widest, objective = max([Spread(), *spreads]), _objective(plant, materials, sizes)
    return Magnitudes(materials, sizes, widest, _resolution(plant, largest), objective)


def _least(amounts: list[float], otherwise: float = math.inf) -> float:
    return min((amount for amount in amounts if 0 < amount < math.inf), default=otherwise)


def _flows(plant: Plant) -> Iterator[tuple[Flow, Mode | None]]:
    """Every flow with its mode. A cleaning's has none."""
    for unit in plant.units.values():
        for mode in unit.modes.values():
            yield from ((flow, mode) for flow in (*mode.inputs, *mode.outputs))
        for way in unit.cleanings:
            yield from ((flow, None) for flow in (*way.inputs, *way.outputs))


def _limits(plant: Plant) -> dict[str, list[float]]:
    """The amounts of each material that must be met or cannot be passed."""
    made = {flow.material for mode in plant.modes for flow in mode.outputs}
    amounts = {
        name: [m.capacity, m.final_min, m.final_max, m.safety_stock]
        for name, m in plant.materials.items()
    }
    for order in plant.orders.values():
        amounts[order.material].append(order.amount)
    for name, material in plant.materials.items():
        if name not in made and material.purchase_price is None:
            amounts[name].append(material.initial + sum(material.receipts.values()))
    return amounts


def _batch_sizes(plant: Plant, least: Mapping[str, float]) -> dict[str, float]:
    """For each task, the batch that just meets the smallest limit on it or downstream of it."""
    modes, consumers = defaultdict(list), defaultdict(list)
    for mode in plant.modes:
        modes[mode.task].append(mode)
        for flow in mode.inputs:
            consumers[flow.material].append((mode.task, flow))
    sizes: dict[str, float] = {}
    needs: dict[str, float] = {}

    def need(material: str, depth: int) -> float:
        if material not in needs and depth < _LONGEST_RECIPE:
            needs[material] = least[material]  # what a recycle sees, so that it ends
            draws = [f.amount or f.fraction * size(t, depth + 1) for t, f in consumers[material]]
            needs[material] = _least([least[material], *draws])
        return needs.get(material, least[material])

    def size(task: str, depth: int) -> float:
        if task not in sizes:
            sizes[task] = _least([mode.max_batch for mode in modes[task]], otherwise=1.0)
            limits = [sizes[task]]
            for mode in modes[task]:
                limits += [least[f.material] / f.fraction for f in mode.inputs if f.fraction]
                limits += [need(f.material, depth) / f.fraction for f in mode.outputs if f.fraction]
            sizes[task] = max(_least(limits), min(mode.min_batch for mode in modes[task]))
        return sizes[task]

    return {task: size(task, 0) for task in modes}


def _objective(plant: Plant, materials: Mapping[str, float], sizes: Mapping[str, float]) -> float:
    terms = []
    if plant.weights.production:
        made = {flow.material for mode in plant.modes for flow in mode.outputs}
        terms += [materials[name] for name in plant.products & made]
    for order in plant.orders.values():
        terms += [order.late_cost * order.amount, order.short_cost * order.amount]
    if plant.weights.running_cost:
        for name, m in plant.materials.items():
            terms += [rate * materials[name] for rate in (m.price, m.purchase_price or 0)]
            rates = (m.holding_cost, m.safety_cost, m.waste_cost or 0)
            terms += [rate * materials[name] for rate in rates]
        terms += [order.price * order.amount for order in plant.orders.values()]
        for mode in plant.modes:
            terms += [mode.fixed_cost, mode.variable_cost * sizes[mode.task]]
    largest = max(map(abs, terms), default=0.0)
    return largest if 0 < largest < _FAINT else 1.0


def _resolution(plant: Plant, largest: Mapping[str, float]) -> float:
    amounts = {
        name: {m.initial, m.minimum, m.capacity, m.final_min, m.final_max, *m.receipts.values()}
        for name, m in plant.materials.items()
    }
    for name, m in plant.materials.items():
        amounts[name] |= {m.min_purchase, *(amount for _, amount in m.expiring)}
    for order in plant.orders.values():
        amounts[order.material].add(order.amount)
    for tank in plant.tanks.values():
        for name in tank.materials:
            amounts[name] |= {tank.capacity, tank.holds.get(name, 0.0)}
    largest = dict(largest)
    for flow, mode in _flows(plant):
        amounts[flow.material].add(flow.amount)
        largest[flow.material] = max(largest[flow.material], flow.amount)
        if mode:
            amounts[flow.material] |= {flow.fraction * x for x in (mode.min_batch, mode.max_batch)}
    shares = {name: _finest(amounts[name], largest[name]) for name in amounts}
    return min([1.0, *shares.values(), *_size_resolutions(plant, shares)])


def _size_resolutions(plant: Plant, materials: Mapping[str, float]) -> Iterator[float]:
    """What else limits a batch: pins, quality runs, resources, and yields of many digits."""
    sizes = defaultdict(set)
    for pin in plant.pins:
        sizes[pin.unit, pin.task].add(pin.size)
    for unit in plant.units.values():
        for (_, task), change in unit.changes.items():
            if change.quality:
                sizes[unit.name, task].add(change.quality.volume)
    capacities = {name: set(resource.capacity) for name, resource in plant.resources.items()}
    for mode in plant.modes:
        yield _finest(
            {mode.min_batch, mode.batch_multiple, *sizes[mode.unit, mode.task]}, mode.max_batch
        )
        for use in mode.uses:
            load = use.amount + use.per_size * mode.max_batch
            yield _finest({load, *capacities[use.resource]}, load)
        flows = (*mode.inputs, *mode.outputs)
        # A yield of 0.999 makes 999.999 of a stock of 1,001.
        digits = min((_finest({flow.fraction}, flow.fraction) for flow in flows), default=1.0)
        if digits < 0.01:
            yield digits * min(materials[flow.material] for flow in flows)


def _finest(amounts: set[float], whole: float) -> float:
    """The last digit of any of `amounts`, as a share of `whole`."""
    digits = [_last_digit(amount) for amount in amounts if 0 < amount < math.inf]
    return min(digits) / whole if digits and whole else 1.0


def _last_digit(amount: float) -> float:
    """The place of the last digit that is not 0: 10 for 250, and 0.001 for 2,000.001."""
    digits, exponent = f"{amount:.12e}".split("e")
    return 10.0 ** (int(exponent) - len(digits[2:].rstrip("0")))
