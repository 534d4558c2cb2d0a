"""The price of the crews and utilities that are used."""

from __future__ import annotations

from batchwright.formulations.loads import resource_loads
from batchwright.formulations.model import Model


def add(model: Model) -> None:
    """A period's load pays that period's price, and a longer interval's pays its lowest."""
    resources, points = model.plant.resources, model.scope.grid.points
    if model.plant.weights.running_cost and any(any(r.price) for r in resources.values()):
        for (name, interval), load in resource_loads(model).items():
            price = min(resources[name].price[points[interval] : points[interval + 1]])
            model.add_objective_term(price * load)
