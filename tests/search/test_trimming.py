"""Of schedules that are worth the same, the planner gets one without needless work."""

from collections import Counter

import pytest

import batchwright
from batchwright.search.trimming import trim
from tests.formulations.solving import SOLVERS, near, optimum
from tests.random_plants import random_plant, random_replan
from tests.search.contexts import StrictContext
from tests.search.test_random import seeds


def filling(objective="profit", **order):
    """Nothing costs anything, and nobody wants Nut."""

    def task(product):
        return {
            "name": f"Fill {product}",
            "inputs": [{"material": "Milk", "fraction": 1}],
            "outputs": [{"material": product, "fraction": 1}],
            "runs_on": [{"unit": "Filler", "duration": 2, "min_batch": 100, "max_batch": 500}],
        }

    return {
        "objective": objective,
        "time": {"horizon": 24},
        "materials": [{"name": "Milk", "initial": 5000}, {"name": "Plain"}, {"name": "Nut"}],
        "units": [{"name": "Filler"}],
        "tasks": [task("Nut"), task("Plain")],
        "changeovers": [{"from": "*", "to": "*", "duration": 1}],
        "orders": [{"name": "A", "material": "Plain", "amount": 700, "due": 20, **order}],
    }


def busy(document):
    """A sound schedule with far more than the order needs."""
    starts = [("Plain", start) for start in (0, 2, 4, 6)] + [("Nut", 9), ("Nut", 11)]
    return {
        "batches": [
            {"unit": "Filler", "task": f"Fill {what}", "start": at, "end": at + 2, "size": 400}
            for what, at in starts
        ],
        "cleanings": [
            {"unit": "Filler", "from": "Fill Plain", "to": "Fill Nut", "start": 8, "end": 9}
        ],
        "shipments": [{"order": document["orders"][0]["name"], "at": 20, "amount": 700}],
    }


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("objective", ["profit", "cost", "changeover_cost"])
def test_only_what_is_ordered_is_made(objective, solver):
    # With a short_cost of 0 and no price, nothing but the planner cares for the order either.
    document = filling(objective, short_cost=0)
    result = batchwright.solve(document, start=busy(document), solver=solver).to_dict()
    assert (result["status"], result["objective"]) == ("optimal", 0)
    assert [batch["task"] for batch in result["batches"]] == ["Fill Plain"] * 2
    assert sum(batch["size"] for batch in result["batches"]) == pytest.approx(700)
    assert (result["cleanings"], result["orders"][0]["shipped"]) == ([], 700)


def test_stock_that_has_a_price_is_still_made():
    document = filling(price=2)
    document["materials"][2]["price"] = 1
    result = batchwright.solve(document).to_dict()
    assert result["objective"] == 2 * 700 + 4300


def shipped(schedule):
    totals = Counter()
    for order, _, amount in schedule.shipments:
        totals[order] += amount
    return totals


def trimmed(document, seed):
    context = StrictContext(document, SOLVERS[seed % 2])
    old = optimum(context.plant, ("stn", "rtn", "flow")[seed % 3]).schedule
    if old is not None:
        context.incumbent = before = context.evaluate(old)
        trim(context)
        assert context.cost == near(before.cost)
        assert {b[:4] for b in context.incumbent.schedule.batches} <= {b[:4] for b in old.batches}
        assert all(
            lost < 1e-5 for lost in (shipped(old) - shipped(context.incumbent.schedule)).values()
        )
    return old


@pytest.mark.parametrize("seed", seeds(20, 120))
def test_trimming_costs_nothing_on_any_plant(seed):
    document = random_plant(seed)
    if (old := trimmed(document, seed)) and not seed % 4:
        trimmed(random_replan(document, old, seed), seed)
