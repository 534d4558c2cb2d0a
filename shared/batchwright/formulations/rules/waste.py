"""`waste_cost`: any amount of a material may be thrown away, at a price."""

from __future__ import annotations

from batchwright.formulations.model import Model


def add(model: Model) -> None:
    """A disposal at each point, which leaves the stock."""
    for material in model.stocked:
        if material.waste_cost is not None:
            k, price = material.name, model.plant.weights.running_cost * material.waste_cost
            for t in model.stock[k]:
                model.disposals[k, t] = disposal = model.amount_of(k, name=("dispose", k, t))
                model.exchanged[k][t] -= disposal
                model.add_objective_term(price * disposal)
