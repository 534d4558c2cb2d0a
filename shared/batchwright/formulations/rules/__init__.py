"""What a plant asks beyond a framework's own equations. Each rule is a module, listed here once."""

from __future__ import annotations

from collections.abc import Collection
from typing import Protocol

from batchwright.formulations.model import Model
from batchwright.formulations.rules import (
    batch_multiple,
    elastic_stock,
    guidance,
    held_output,
    holding,
    least_changeovers,
    makespan,
    objective,
    orders,
    past,
    periodic_cleaning,
    pins,
    purchases,
    resource_costs,
    resource_limits,
    safety_stock,
    shelf_life,
    tanks,
    waste,
)


class Rule(Protocol):
    """A module that adds its variables, constraints and objective terms to any framework."""

    def add(self, model: Model) -> None: ...


# These see `model.batches` and `model.cleanings`, and may add cleanings.
ON_UNITS: tuple[Rule, ...] = (pins, batch_multiple, periodic_cleaning, least_changeovers)

# These also see `model.stock`, and may move it through `model.exchanged`. A rule may read the
# variables of those before it.
ON_STOCK: tuple[Rule, ...] = (
    *(orders, purchases, waste, shelf_life, safety_stock, held_output, tanks, resource_limits),
    *(elastic_stock, past, objective, holding, resource_costs, makespan, guidance),
)


def apply(model: Model, rules: tuple[Rule, ...], *, without: Collection[Rule] = ()) -> None:
    """Add the rules to a model, without those that its framework states in its own way."""
    for rule in rules:
        if rule not in without:
            rule.add(model)
