"""The Unit-Operation-Port-State Superstructure: equations 14 to 34 of the paper."""

from __future__ import annotations

from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.model import Model
from batchwright.formulations.rules.assembly import finish
from batchwright.formulations.rules.batches import add_batches, add_every_cleaning
from batchwright.formulations.rules.changeovers import rule_changes
from batchwright.formulations.rules.resources import limit_resources
from batchwright.formulations.scope import whole
from batchwright.formulations.uopss.changeovers import LaneChanges
from batchwright.formulations.uopss.logic import add_operations, one_operation_at_a_time
from batchwright.formulations.uopss.ports import Flowsheet
from batchwright.formulations.uopss.storage import add_storage
from batchwright.plant.model import Plant


def build(plant: Plant, *, lazy: bool) -> Model:
    model = Model(plant, whole(plant))
    fixed = FixedPart(plant, model.scope.fixed)
    flowsheet = Flowsheet(model)
    changes = []
    for lane in model.scope.lanes:
        batches = add_batches(model, lane)  # equations 23 and 24
        cleanings = add_every_cleaning(model, lane)
        operations = add_operations(model, [*batches, *cleanings])  # equations 16 to 22
        one_operation_at_a_time(model, operations.values(), batches)  # equation 15
        for operation in operations.values():
            flowsheet.add_ports(lane.unit.name, operation.starts)  # equations 25 and 26
        if lane.unit.changes:
            changes.append(LaneChanges(model, lane, operations))  # equations 30 to 32
    stock = add_storage(model, fixed, flowsheet)  # equation 27
    flowsheet.balance_ports()  # equations 28 and 29
    limit_resources(model, fixed)
    rule_changes(model, changes, lazy=lazy)  # equations 33 and 34
    return finish(model, fixed, stock)  # equation 14
