"""The shared rules in the order that they attach to a framework's batches and cleanings."""

from __future__ import annotations

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.formulations.rules.batches import run_what_is_forced, scale_sizes
from batchwright.formulations.rules.objective import set_objective
from batchwright.formulations.rules.past import respect_the_past
from batchwright.formulations.rules.resources import limit_resources
from batchwright.formulations.rules.stock import Stock, balance_stock, keep_held_output
from batchwright.formulations.rules.tanks import fill_tanks


def balance_and_finish(model: Model, *, every_point: bool) -> Model:
    """For a framework with no balance of its own."""
    fixed = FixedPart(model.plant, model.scope.fixed, model.scope.reference)
    stock = balance_stock(model, fixed, every_point=every_point)
    limit_resources(model, fixed)
    fill_tanks(model, fixed, {name: level.columns for name, level in stock.items()})
    return finish(model, fixed, stock)


def finish(model: Model, fixed: FixedPart, stock: Stock) -> Model:
    keep_held_output(model, fixed, stock)
    scale_sizes(model)
    run_what_is_forced(model)
    respect_the_past(model)
    set_objective(model, stock)
    return model
