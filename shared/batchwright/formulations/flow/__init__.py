"""The search's own formulation: each unit is one unit of flow through its states over time.

It has no changeover rows at all, so its relaxation is tighter than the paper's, and it is the one
framework that can model any part of a problem.
"""

from __future__ import annotations

from batchwright.formulations.flow.aggregate import add_aggregate_relaxation
from batchwright.formulations.flow.network import Network
from batchwright.formulations.model import Model
from batchwright.formulations.rules.assembly import balance_and_finish
from batchwright.formulations.rules.batches import add_batches
from batchwright.formulations.scope import Scope, whole
from batchwright.plant.model import Plant


def build(plant: Plant, scope: Scope | None = None) -> Model:
    model = Model(plant, scope or whole(plant))
    for lane in model.scope.lanes:
        Network(model, lane, add_batches(model, lane)).connect()
    if model.scope.aggregate_from is not None:
        add_aggregate_relaxation(model, model.scope.aggregate_from)
    return balance_and_finish(model, every_point=False)
