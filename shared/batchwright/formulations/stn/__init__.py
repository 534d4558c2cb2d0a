"""The State-Task Network: equations 1 to 8 of the paper.

Unit i runs task j from period t if w[i,j,t] is 1. b[i,j,t] is that batch's size, and s[k,t] the
stock of state k.
"""

from __future__ import annotations

from batchwright.formulations import rules
from batchwright.formulations.activities import Activity
from batchwright.formulations.batches import add_batches
from batchwright.formulations.cleanings import add_every_cleaning
from batchwright.formulations.linking import link_cleanings_to_changes
from batchwright.formulations.model import Model, new_timeline
from batchwright.formulations.scope import UnitCopy, full_scope
from batchwright.formulations.separation import add_changeover_rows
from batchwright.formulations.stn.changeovers import PairwiseChangeovers
from batchwright.formulations.stock import add_stock
from batchwright.plant.model import Material, Plant
from batchwright.solvers.algebra import ZERO
from batchwright.solvers.program import Program


def build(plant: Plant, program: Program, lazy: bool) -> Model:
    model = Model(plant, full_scope(plant), program)
    changeovers = []
    for copy in model.scope.copies:
        batches = add_batches(model, copy, "w")  # equations 4 and 6
        cleanings = add_every_cleaning(model, copy, "w")
        run_one_task_at_a_time(model, copy, [*batches, *cleanings])  # equation 2
        link_cleanings_to_changes(model, copy, batches, cleanings)
        if copy.unit.changes:
            changeovers.append(PairwiseChangeovers(model, copy, batches, cleanings, lazy=lazy))
    add_changeover_rows(model, changeovers, lazy=lazy)  # equations 7 and 8
    rules.apply(model, rules.ON_UNITS)
    for material in model.stocked:
        add_stock(model, material, "s")  # equation 5
    rules.apply(model, rules.ON_STOCK)  # with the objective, equation 1
    for material in model.stocked:
        balance_material(model, material)  # equation 3
    return model


def run_one_task_at_a_time(model: Model, copy: UnitCopy, activities: list[Activity]) -> None:
    """Equation 2: Σ[j] Σ[τ = t - PT + 1 to t] w[i,j,τ] <= 1. A cleaning is a task too."""
    under_way = new_timeline()
    for activity in activities:
        for t in range(max(activity.start, 0), activity.end):
            under_way[t] += activity.runs
    for t, w in under_way.items():
        model.add(w <= 1, name=("one_task", copy, t))


def balance_material(model: Model, material: Material) -> None:
    """Equation 3: s[k,t] = s[k,t-1] + Σ rho_p * b[i,j,t-PT] - Σ rho_c * b[i,j,t].

    Receipts, purchases, shipments and disposals come from outside.
    """
    k = material.name
    s, produced, consumed = model.stock[k], model.produced[k], model.consumed[k]
    for t in s:
        before = s[t - 1] if t else ZERO + material.initial
        outside = model.exchanged[k][t] + material.receipts.get(t, 0.0)
        model.add(s[t] == before + produced[t] - consumed[t] + outside, name=("balance", k, t))
