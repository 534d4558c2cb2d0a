"""The shared rules in the order that they attach to a framework's batches and cleanings."""

from __future__ import annotations

from batchwright.formulations.decisions import Decisions
from batchwright.formulations.fixed import FixedPart
from batchwright.formulations.rules.batches import run_what_is_forced, scale_sizes
from batchwright.formulations.rules.objective import set_objective
from batchwright.formulations.rules.past import respect_the_past
from batchwright.formulations.rules.resources import limit_resources
from batchwright.formulations.rules.stock import Stock, balance_stock, keep_held_output
from batchwright.formulations.rules.tanks import fill_tanks


def balance_and_finish(decisions: Decisions, *, every_point: bool) -> Decisions:
    """For a framework with no balance of its own."""
    fixed = FixedPart(decisions.plant, decisions.scope.fixed, decisions.scope.reference)
    stock = balance_stock(decisions, fixed, every_point=every_point)
    limit_resources(decisions, fixed)
    fill_tanks(decisions, fixed, {name: level.columns for name, level in stock.items()})
    return finish(decisions, fixed, stock)


def finish(decisions: Decisions, fixed: FixedPart, stock: Stock) -> Decisions:
    keep_held_output(decisions, fixed, stock)
    scale_sizes(decisions)
    run_what_is_forced(decisions)
    respect_the_past(decisions)
    set_objective(decisions, stock)
    return decisions
