"""The Resource-Task Network: equations 9 to 13 of the paper.

It has no logical rows. That batches do not overlap, and that a change needs a way across, both
follow from a task taking a resource when it starts and giving one back when it ends.
"""

from __future__ import annotations

from functools import partial

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.formulations.rtn.balance import balance, crews_and_utilities, materials
from batchwright.formulations.rtn.dealing import deal_out
from batchwright.formulations.rtn.equipment import Equipment
from batchwright.formulations.rtn.tasks import add_tasks
from batchwright.formulations.rules.assembly import finish
from batchwright.formulations.rules.tanks import fill_tanks
from batchwright.formulations.scope import whole
from batchwright.plant.model import Plant


def build(plant: Plant) -> Model:
    model = Model(plant, whole(plant, pooled=True))
    fixed = FixedPart(plant, model.scope.fixed)
    pools = [Equipment(model, lane) for lane in model.scope.lanes]
    for pool in pools:
        add_tasks(model, pool)  # equations 11 and 12
    stock, resources = materials(model, fixed)
    resources += crews_and_utilities(model)
    resources += [unit for pool in pools for unit in pool.resources()]  # equation 13
    for resource in resources:
        balance(model.program, resource)  # equation 10
    fill_tanks(model, fixed, {name: level.columns for name, level in stock.items()})
    model.deal_out = partial(deal_out, plant, pools)
    return finish(model, fixed, stock)  # equation 9
