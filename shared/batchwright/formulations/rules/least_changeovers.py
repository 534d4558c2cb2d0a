"""A valid inequality: each task that must run on a unit takes a change into it.

Without it, a relaxation splits a unit into fractions that each keep to one task, and bounds the
cost of changeovers by zero.
"""

from __future__ import annotations

from collections import defaultdict

from batchwright.formulations.model import Model
from batchwright.formulations.states import last_tasks
from batchwright.plant.model import Mode, Plant, Unit
from batchwright.solvers.algebra import total

_NOISE = 1e-4  # of a demand: what is nearly there is taken to be there


def add(model: Model) -> None:
    """A unit's cleanings cost at least the cheapest way into each such task.

    A copy that begins clean has its first task for nothing.
    """
    plant, scope = model.plant, model.scope
    if scope.guided or scope.fixed.batches or scope.aggregate_from is not None:
        return
    required = _required_modes(plant)
    for unit in plant.units.values():
        prices = {way: plant.cleaning_price(way) for way in unit.cleanings}
        if not prices or min(prices.values()) < 0:
            continue
        entries = [_cheapest_entry(plant, unit, m.task) for m in required if m.unit == unit.name]
        clean = sum(unit.outset(number).last_task is None for number in range(1, unit.count + 1))
        if least := sum(sorted(entries, reverse=True)[clean:]):
            runs = (run for run in model.cleanings if run.copy.unit is unit)
            paid = total(prices[run.cleaning] / least * run.runs for run in runs)
            model.add(paid >= 1, name=("least_changeovers", unit.name))


def _required_modes(plant: Plant) -> list[Mode]:
    """The modes that are the only source of something that must ship or be left at the end."""
    makers: defaultdict[str, set[Mode | None]] = defaultdict(set)
    for unit in plant.units.values():
        for mode in unit.modes.values():
            for flow in mode.outputs:
                makers[flow.material].add(mode)
        for flow in (flow for way in unit.cleanings for flow in way.outputs):
            makers[flow.material].add(None)
    demand = {name: material.final_min for name, material in plant.materials.items()}
    for order in plant.orders.values():
        if order.required:
            demand[order.material] += order.amount
    required: list[Mode | None] = []
    for name, material in plant.materials.items():
        given = material.initial + sum(max(amount, 0) for amount in material.receipts.values())
        lacking = demand[name] * (1 - _NOISE) > given and material.purchase_price is None
        if lacking and len(makers[name]) == 1:
            required += makers[name]
    return [mode for mode in dict.fromkeys(required) if mode]


def _cheapest_entry(plant: Plant, unit: Unit, task: str) -> float:
    """The least that the first change into a task costs. It is 0 if a copy can begin in it."""
    begun = {unit.outset(number).last_task for number in range(1, unit.count + 1)}
    begun |= {pin.task for pin in plant.pins if pin.unit == unit.name and pin.start < 0}
    if task in begun:
        return 0.0
    prices: list[float] = []
    for before in last_tasks(unit):
        if before is not None and before != task:
            change = unit.changes.get((before, task))
            if change is None or change.quality:
                return 0.0
            prices += map(plant.cleaning_price, change.cleanings)
    return min(prices, default=0.0)
