"""The search's own formulation: each unit is one unit of flow through its states over time.

It has no changeover rows at all, so its relaxation is tighter than the paper's, and it is the one
framework that can model any part of a problem.
"""

from __future__ import annotations

from batchwright.formulations import rules
from batchwright.formulations.batches import add_batches
from batchwright.formulations.flow.aggregate import add_aggregate_relaxation
from batchwright.formulations.flow.network import UnitNetwork
from batchwright.formulations.flow.stock import add_sparse_stock, balance_stock
from batchwright.formulations.model import Model
from batchwright.formulations.scope import Scope, full_scope
from batchwright.plant.model import Plant
from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import Program


@collector_paused()
def build(plant: Plant, scope: Scope | None = None, program: Program | None = None) -> Model:
    model = Model(plant, scope or full_scope(plant), program or Program())
    for copy in model.scope.copies:
        UnitNetwork(model, copy, add_batches(model, copy, "w")).connect()
    if model.scope.aggregate_from is not None:
        add_aggregate_relaxation(model, model.scope.aggregate_from)
    rules.apply(model, rules.ON_UNITS)
    for material in model.stocked:
        add_sparse_stock(model, material)
    rules.apply(model, rules.ON_STOCK)
    for material in model.stocked:
        balance_stock(model, material.name)
    return model
