"""The objective's terms for stock, batches and cleanings. Other rules add their own.

A program minimises, so what is earned enters with its sign turned.
"""

from __future__ import annotations

from batchwright.formulations.activities import CleaningStart
from batchwright.formulations.model import Model
from batchwright.solvers.algebra import Expression, total


def add(model: Model) -> None:
    weights = model.plant.weights
    for weight, term in (
        (-weights.revenue, final_stock_value),
        (weights.running_cost, production_cost),
        (-weights.production, production),
        (weights.batches, batch_count),
        (1.0, cleaning_cost),
    ):
        if weight:
            model.add_objective_term(weight * term(model))


def final_stock_value(model: Model) -> Expression:
    """The first term of equations 1, 9 and 14: Σ eta[k] * s[k,T]."""
    materials, last = model.plant.materials, model.plant.periods
    return total(materials[k].price * s[last] for k, s in model.stock.items())


def production_cost(model: Model) -> Expression:
    """The second term of equations 1, 9 and 14: Σ PC[i,j] * b[i,j,t], with a cost per batch too.

    A batch that is already running is paid for.
    """
    batches = (batch for batch in model.all_batches if batch.start >= 0)
    return total(
        batch.quantity(batch.mode.fixed_cost, batch.mode.variable_cost) for batch in batches
    )


def production(model: Model) -> Expression:
    """What batches put out of the plant's products."""
    products = model.plant.products
    return total(
        batch.quantity(flow.amount, flow.fraction)
        for batch in model.all_batches
        for flow, point in batch.timing.deliveries()
        if point >= 0 and flow.material in products
    )


def batch_count(model: Model) -> Expression:
    return total(batch.runs for batch in model.all_batches)


def cleaning_cost(model: Model) -> Expression:
    """The cost or the time of the cleanings, whichever the objective counts."""
    runs = (run for run in (*model.cleanings, *model.aggregated) if isinstance(run, CleaningStart))
    prices = ((model.plant.cleaning_price(run.cleaning), run.runs) for run in runs)
    return total(price * count for price, count in prices if price)
