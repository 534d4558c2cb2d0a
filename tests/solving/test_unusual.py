"""Legal input that solvers, or the search, find hard."""

import socket

import pytest

import batchwright
from batchwright.formulations import flow
from batchwright.schedule import Schedule
from batchwright.search.bounds.aggregate import aggregate_relaxation
from batchwright.search.bounds.checkpoints import checkpoints
from batchwright.search.construct.windows import window
from benchmarks.plants import kondili
from tests.formulations.solving import SOLVERS, plant_of
from tests.plants import order, reactor
from tests.solving.test_stream import stopped_when


def one_order(largest, **terms):
    """One batch, at 7, fills it."""
    mode = {"unit": "Reactor", "duration": 1, "max_batch": largest, "fixed_cost": 7}
    return reactor(
        objective="cost",
        materials__0={"name": "Raw", "purchase_price": 0},
        tasks__0__runs_on=[mode],
        orders=[order("SO-1", "A", 25, 6, **terms)],
    )


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("search", ["auto", "exact"])
@pytest.mark.parametrize(
    "document",
    [one_order(1e8), one_order(1e9, short_cost=10), one_order(100, short_cost=1e6)],
    ids=["no real limit", "no real limit, may be short", "a huge penalty"],
)
def test_amounts_far_apart_still_give_the_true_optimum(document, search, solver):
    result = batchwright.solve(document, solver=solver, search=search, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(7))


def test_amounts_too_far_apart_are_refused():
    with pytest.raises(batchwright.ProblemError, match='max_batch of "MakeA" is over'):
        batchwright.solve(one_order(1e10))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_tiny_price_still_counts(solver):
    document = reactor(
        materials__0__initial=6e6, materials__1__price=5e-8, tasks__0__runs_on__0__max_batch=1e6
    )
    assert batchwright.solve(document, solver=solver, search="exact").objective == pytest.approx(
        0.3
    )


def test_a_plant_with_a_pin_has_a_schedule_before_the_whole_horizon_is_built():
    document = kondili("quality", 2000)
    document["pinned"] = [{"unit": "Heater", "task": "Heating", "start": 1500, "size": 50}]
    problem = batchwright.load({**document, "options": {"threads": 1, "time_limit": 300}})
    results = stopped_when(problem, lambda result: (result.objective or 0) > 0)
    assert 0 < next(r.objective for r in results if (r.objective or 0) > 0) < 375 * 1000


def test_a_long_wait_does_not_swell_the_search():
    def columns(wait):
        document = kondili("plain", 300)
        for mode in (mode for task in document["tasks"] for mode in task["runs_on"]):
            mode["max_wait"] = wait
        plant = plant_of(document)
        model = flow.build(plant, window(plant, Schedule(), 0, 4, 0, 0))
        return len(model.program.costs), len(
            aggregate_relaxation(plant, checkpoints(plant, 0, dense=0, events=4)).program.costs
        )

    short, long = columns(4), columns(200)
    assert long[0] == short[0]
    assert long[1] < 5 * short[1]


def test_the_callers_default_socket_timeout_does_no_harm():
    socket.setdefaulttimeout(30)
    try:
        assert batchwright.solve(one_order(100)).objective == 7
    finally:
        socket.setdefaulttimeout(None)
