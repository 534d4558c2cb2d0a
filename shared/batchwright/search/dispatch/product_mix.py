"""The product mix of the aggregate relaxation, which says what to make where no order does."""

from __future__ import annotations

from batchwright.search.bounds.aggregate import aggregate_relaxation
from batchwright.search.context import SearchContext
from batchwright.solvers.optimise import optimise


def product_mix(context: SearchContext) -> dict[str, float]:
    """The final stock of each material that pays. It is empty where there is no choice to make."""
    plant = context.plant
    priced = {name for name, material in plant.materials.items() if material.price > 0}
    paying = plant.products if plant.weights.production else priced
    if not plant.maximises or len(paying) < 2:
        return {}
    decisions = aggregate_relaxation(plant, ())
    values = optimise(decisions.program.relaxed(), context.request(context.left / 10)).values
    if not values:
        return {}
    final = {name: levels.get(plant.periods) for name, levels in decisions.levels.items()}
    return {name: values[level[0]] for name, level in final.items() if level and name in paying}
