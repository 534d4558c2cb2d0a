"""What steers a search beyond the objective: the price of a shortfall, and ties broken."""

from __future__ import annotations

from batchwright.formulations.model import Model
from batchwright.plant.model import Mode, Plant
from batchwright.solvers.program import unit_for

_SLIVER = 200


def add(model: Model) -> None:
    """Only a guided model gets these terms, since its optimum bounds nothing."""
    plant, scope = model.plant, model.scope
    if not scope.guided:
        return
    # With no aggregate relaxation to make up for it, even a sliver short is no schedule.
    final = _SLIVER if scope.aggregate_from is None else 1
    if model.shortfall:
        model.add_objective_term(shortfall_price(plant) * final * model.shortfall)
    if plant.weights.makespan:
        for batch in model.all_batches:
            model.add_objective_term(batch.quantity(*lateness_price(plant, batch.mode, batch.end)))


def lateness_price(plant: Plant, mode: Mode, end: int) -> tuple[float, float]:
    """Per batch and per size. Most moves leave the makespan alone; this rewards making room."""
    weight = plant.step * mode.longest * (max(end, 0) / plant.periods) ** 3 / len(plant.units)
    return weight / 4, weight * 3 / 4 / mode.max_batch if mode.max_batch else 0.0


def shortfall_price(plant: Plant) -> float:
    """For missing one requirement in full: more than the objective could gain by it."""
    if plant.weights.makespan:
        return 20.0 * plant.periods * plant.step
    if plant.weights.batches:
        return 20.0 * plant.periods
    cleanings = [
        max(cleaning.cost, plant.cleaning_price(cleaning))
        for unit in plant.units.values()
        for cleaning in unit.cleanings
    ]
    # A price per tonne times an amount in micrograms would drown the objective.
    per = {name: unit_for(x) for name, x in plant.magnitudes.materials.items()}
    per_size = {task: unit_for(x) for task, x in plant.magnitudes.sizes.items()}
    materials, orders = plant.materials.values(), plant.orders.values()
    rates = [
        (abs(m.price) + abs(m.purchase_price or 0) + m.holding_cost * plant.periods) * per[m.name]
        for m in materials
    ]
    rates += [
        ((m.waste_cost or 0) + m.safety_cost * plant.periods) * per[m.name] for m in materials
    ]
    rates += [(abs(order.price) + order.short_cost) * per[order.material] for order in orders]
    rates += [abs(mode.variable_cost) * per_size[mode.task] for mode in plant.modes]
    amounts = [mode.max_batch / per_size[mode.task] for mode in plant.modes]
    amounts += [order.amount / per[order.material] for order in orders if order.required]
    amounts += [material.final_min / per[material.name] for material in materials]
    per_batch = [abs(mode.fixed_cost) for mode in plant.modes] + cleanings
    return 20.0 * (max([1.0, *rates]) * max([1.0, *amounts]) + 5 * max([0.0, *per_batch]))
