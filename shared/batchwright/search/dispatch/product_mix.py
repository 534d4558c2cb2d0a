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
    model = aggregate_relaxation(plant, ())
    values = optimise(model.program.relaxed(), context.request(context.left / 10)).values
    if not values:
        return {}
    return {k: s[plant.periods].value(values) for k, s in model.stock.items() if k in paying}
