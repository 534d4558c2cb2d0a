"""The Unit-Operation-Port-State Superstructure: equations 14 to 34 of the paper.

Operation j of unit i starts up (su), is active (y), switches to itself (sw) and shuts down (sd).
Its ports take in xi and put out xo, which lines x carry to and from storage, with inventory inv.
"""

from __future__ import annotations

from batchwright.formulations import rules
from batchwright.formulations.batches import add_batches
from batchwright.formulations.cleanings import add_every_cleaning
from batchwright.formulations.model import Model
from batchwright.formulations.rules import tanks
from batchwright.formulations.scope import full_scope
from batchwright.formulations.separation import add_changeover_rows
from batchwright.formulations.uopss.changeovers import MemoryChangeovers
from batchwright.formulations.uopss.logic import add_operations, run_one_operation_at_a_time
from batchwright.formulations.uopss.ports import Flowsheet
from batchwright.formulations.uopss.storage import add_storage, balance_inventory
from batchwright.plant.model import Plant
from batchwright.solvers.program import Program


def build(plant: Plant, program: Program, lazy: bool) -> Model:
    model = Model(plant, full_scope(plant), program)
    changeovers = []
    for copy in model.scope.copies:
        batches = add_batches(model, copy, "su")  # equations 23 and 24
        cleanings = add_every_cleaning(model, copy, "su")
        operations = add_operations(model, copy, [*batches, *cleanings])  # equations 16 to 22
        run_one_operation_at_a_time(model, copy, operations.values())  # equation 15
        if copy.unit.changes:
            changeovers.append(MemoryChangeovers(model, copy, operations))  # equations 30 to 32
    rules.apply(model, rules.ON_UNITS)
    flowsheet = Flowsheet(model)
    flowsheet.add_operation_ports()  # equations 25 and 26
    stores = add_storage(model, flowsheet)
    # Tanks are units of the flowsheet here. The objective is equation 14.
    rules.apply(model, rules.ON_STOCK, without=[tanks])
    for store in stores:
        balance_inventory(model, store)  # equation 27
    flowsheet.balance_ports()  # equations 28 and 29
    add_changeover_rows(model, changeovers, lazy=lazy)  # equations 33 and 34
    return model
