"""The Resource-Task Network: equations 9 to 13 of the paper.

y[i,t] counts the starts of task i at t, b[i,t] is their size, and r[k,t] the level of resource k.
It has no logical rows. That batches do not overlap, and that a change needs a way across, both
follow from a task taking a resource when it starts and giving one back when it ends.
"""

from __future__ import annotations

from functools import partial

from batchwright.formulations import rules
from batchwright.formulations.model import Model
from batchwright.formulations.rtn.balance import balance, crews_and_utilities, materials
from batchwright.formulations.rtn.dealing import can_deal_out, deal_out
from batchwright.formulations.rtn.equipment import EquipmentPool
from batchwright.formulations.rtn.tasks import add_tasks
from batchwright.formulations.rules import resource_limits
from batchwright.formulations.scope import full_scope
from batchwright.formulations.stock import add_stock
from batchwright.plant.model import Plant
from batchwright.solvers.program import Program


def build(plant: Plant, program: Program) -> Model:
    model = Model(plant, full_scope(plant, can_deal_out), program)
    pools = [EquipmentPool(model, copy) for copy in model.scope.copies]
    for pool in pools:
        add_tasks(model, pool)  # equations 11 and 12
    rules.apply(model, rules.ON_UNITS)
    for material in model.stocked:
        add_stock(model, material, "r")
    # Crews and utilities are resources like any other here. The objective is equation 9.
    rules.apply(model, rules.ON_STOCK, without=[resource_limits])
    equipment = [unit for pool in pools for unit in pool.resources()]  # equation 13
    for resource in (*materials(model), *crews_and_utilities(model), *equipment):
        balance(model, resource)  # equation 10
    model.deal_out = partial(deal_out, plant, pools)
    return model
