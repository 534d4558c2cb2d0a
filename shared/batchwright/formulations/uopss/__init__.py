"""The Unit-Operation-Port-State Superstructure: equations 14 to 34 of the paper."""

from __future__ import annotations

from batchwright.formulations.decisions import Decisions
from batchwright.formulations.fixed import FixedPart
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


def build(plant: Plant, *, lazy: bool) -> Decisions:
    decisions = Decisions(plant, whole(plant))
    fixed = FixedPart(plant, decisions.scope.fixed)
    flowsheet = Flowsheet(decisions)
    changes = []
    for lane in decisions.scope.lanes:
        batches = add_batches(decisions, lane)  # equations 23 and 24
        cleanings = add_every_cleaning(decisions, lane)
        operations = add_operations(decisions, [*batches, *cleanings])  # equations 16 to 22
        one_operation_at_a_time(decisions, operations.values(), batches)  # equation 15
        for operation in operations.values():
            flowsheet.add_ports(lane.unit.name, operation.starts)  # equations 25 and 26
        if lane.unit.changes:
            changes.append(LaneChanges(decisions, lane, operations))  # equations 30 to 32
    stock = add_storage(decisions, fixed, flowsheet)  # equation 27
    flowsheet.balance_ports()  # equations 28 and 29
    limit_resources(decisions, fixed)
    rule_changes(decisions, changes, lazy=lazy)  # equations 33 and 34
    return finish(decisions, fixed, stock)  # equation 14
