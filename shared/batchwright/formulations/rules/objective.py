"""The objectives. A program minimises, so one that is maximised enters with its sign turned."""

from __future__ import annotations

from batchwright.formulations.decisions import Decisions, timed_flows
from batchwright.formulations.rules import money
from batchwright.formulations.rules.guidance import guide
from batchwright.formulations.rules.makespan import charge_makespan
from batchwright.formulations.rules.stock import Stock


def set_objective(decisions: Decisions, stock: Stock) -> None:
    objective = decisions.plant.objective
    if objective in ("profit", "cost"):
        money.charge_costs(decisions, stock)
    if objective == "profit":
        money.credit_revenue(decisions, stock)
    elif objective == "production":
        _credit_production(decisions)
    elif objective == "makespan":
        # A relaxation could spread the last of the work thinly, so a search goes by its guidance.
        if not decisions.scope.guided or decisions.scope.aggregate_from is None:
            charge_makespan(decisions)
    elif objective == "batches":
        decisions.program.charge(((batch.runs, 1) for batch in decisions.all_batches), 1)
    elif objective in ("changeover_cost", "changeover_time"):
        money.charge_cleanings(decisions)
    if decisions.scope.guided:
        guide(decisions)


def _credit_production(decisions: Decisions) -> None:
    products = decisions.plant.products
    for batch in decisions.all_batches:
        for flow, _, sign in timed_flows(batch.mode, batch.start, batch.end):
            if sign > 0 and flow.material in products:
                decisions.program.charge(batch.quantity(flow.amount, flow.fraction), -1)
