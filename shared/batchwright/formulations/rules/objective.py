"""The objectives. A program minimises, so one that is maximised enters with its sign turned."""

from __future__ import annotations

from batchwright.formulations.model import Model, timed_flows
from batchwright.formulations.rules import money
from batchwright.formulations.rules.guidance import guide
from batchwright.formulations.rules.makespan import charge_makespan
from batchwright.formulations.rules.stock import Stock


def set_objective(model: Model, stock: Stock) -> None:
    objective = model.plant.objective
    if objective in ("profit", "cost"):
        money.charge_costs(model, stock)
    if objective == "profit":
        money.credit_revenue(model, stock)
    elif objective == "production":
        _credit_production(model)
    elif objective == "makespan":
        # A relaxation could spread the last of the work thinly, so a search goes by its guidance.
        if not model.scope.guided or model.scope.aggregate_from is None:
            charge_makespan(model)
    elif objective == "batches":
        model.program.charge(((batch.runs, 1) for batch in model.all_batches), 1)
    elif objective in ("changeover_cost", "changeover_time"):
        money.charge_cleanings(model)
    if model.scope.guided:
        guide(model)


def _credit_production(model: Model) -> None:
    products = model.plant.products
    for batch in model.all_batches:
        for flow, _, sign in timed_flows(batch.mode, batch.start, batch.end):
            if sign > 0 and flow.material in products:
                model.program.charge(batch.quantity(flow.amount, flow.fraction), -1)
