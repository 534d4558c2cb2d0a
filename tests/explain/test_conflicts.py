"""What a solve says of an infeasible problem. Every change is tried by applying it."""

import threading
import time

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.explain import oracle as oracles
from batchwright.explain.case import Case
from batchwright.explain.conflicts import ConflictSearch
from batchwright.explain.iis import find_iis
from batchwright.explain.least_changes import order_change
from batchwright.explain.oracle import (
    FeasibilityOracle,
    Undecided,
    Witness,
    amended,
    without_prices,
)
from batchwright.explain.relaxed import RelaxedRequirement
from batchwright.problem.options import Options
from batchwright.schedule import Schedule
from tests.formulations.solving import optimum
from tests.plants import batch, mended, order, plant_of, reactor
from tests.random_plants import random_plant
from tests.support import answers, instance

CLEANED = [{"from": "*", "to": "*", "duration": 1}]


def has_a_schedule(document):
    return optimum(plant_of(document), "flow").schedule is not None


def conflicts_of(document, fits=has_a_schedule):
    """By path. All changes together give a schedule, and so does a lone conflict's alternative."""
    result = batchwright.solve(document, time_limit=600)
    assert (result.status, result.stopped_by, result.batches) == ("infeasible", "proof", [])
    conflicts = result.to_dict()["conflicts"]
    changes = [entry["change"] for entry in conflicts if entry["change"]]
    assert changes and fits(mended(document, *changes)), conflicts
    for way in (way for entry in conflicts for way in entry["alternatives"] if len(changes) == 1):
        assert fits(mended(document, way)), way
    return {entry["path"]: entry for entry in conflicts}


def value_of(remedy):
    return remedy["patch"][0]["value"]


def test_an_order_too_big_gets_its_largest_amount_and_its_soonest_date():
    document = reactor(units__0__last_task="MakeA", changeovers=CLEANED)
    (conflict,) = conflicts_of(document | {"orders": [order("SO-7", "B", 350, 3)]}).values()
    # The cleaning takes the first hour, which the bound without a solver does not see.
    assert (value_of(conflict["change"]), value_of(*conflict["alternatives"])) == (200, 5)
    assert "Order SO-7 needs 350 of B by hour 3, but at most 200 can ship" in conflict["message"]


@pytest.mark.parametrize(("storage", "amount"), [({}, 66.666), ({"capacity": 0}, 66.666666)])
def test_an_amount_is_rounded_clear_of_the_edge_if_the_rest_can_be_stored(storage, amount):
    document = reactor(
        materials__1={"name": "A", **storage},
        tasks__0__outputs__0__fraction=2 / 3,
        tasks__0__runs_on__0__min_batch=100,
        orders=[order("O", "A", 90, 1)],
    )
    assert value_of(conflicts_of(document)["/orders/0"]["change"]) == amount


def test_orders_that_compete_are_both_named_and_a_bystander_is_not():
    orders = [order("X", "A", 200, 3), order("Idle", "Raw", 10, 6), order("Y", "B", 100, 3)]
    found = conflicts_of(reactor(orders=orders, changeovers=CLEANED))
    assert found.keys() == {"/orders/0", "/orders/2"}
    assert value_of(found["/orders/0"]["change"]) == 100
    assert "while order Y needs 100 of B" in found["/orders/0"]["message"]
    assert value_of(*found["/orders/2"]["alternatives"]) == 0


def test_two_separate_faults_each_get_a_change():
    document = reactor(
        materials__1__capacity=30, pinned=[batch("MakeA", 5)], orders=[order("O", "B", 250, 2)]
    )
    found = conflicts_of(document)
    assert value_of(found["/materials/1/capacity"]["change"]) == 100
    assert "puts out 100 at hour 6" in found["/materials/1/capacity"]["message"]
    assert value_of(found["/orders/0"]["change"]) == 200
    assert value_of(*found["/pinned/0"]["alternatives"]) == pytest.approx(30, abs=0.5)


def test_a_final_stock_out_of_reach_may_be_lowered_or_given_more_time():
    document = reactor(
        materials__1__final_min=300, materials__2__final_min=300, changeovers=CLEANED
    )
    conflict = conflicts_of(document)["/materials/2/final_min"]
    assert value_of(conflict["change"]) == 200
    assert conflict["alternatives"][0]["patch"] == [
        {"op": "add", "path": "/time/horizon", "value": 7}
    ]


def test_too_little_feed_says_how_much_more_would_do():
    document = reactor(materials__0__initial=120, orders=[order("O", "B", 300, 6)])
    conflict = conflicts_of(document)["/orders/0"]
    assert conflict["message"].endswith("to 120; or raise the initial stock of Raw to 300.")


def test_a_stock_that_cannot_be_used_up():
    conflict = conflicts_of(reactor(materials__0__final_max=0))["/materials/0/final_max"]
    assert value_of(conflict["change"]) == 400


def test_a_pin_too_close_for_its_cleaning_is_moved():
    document = reactor(pinned=[batch("MakeA", 0), batch("MakeB", 1)], changeovers=CLEANED)
    conflict = conflicts_of(document)["/pinned/1"]
    assert conflict["message"].endswith("no room for its cleaning of 1 hour. Pin it at hour 2.")


def test_a_forbidden_change_is_not_called_a_changeover():
    rule = {"from": "MakeA", "to": "MakeB", "forbidden": True}
    document = reactor(units__0__last_task="MakeA", changeovers=[rule])
    conflict = conflicts_of(document | {"orders": [order("O", "B", 50, 3)]})["/orders/0"]
    assert "the change from MakeA to MakeB on Reactor is forbidden" in conflict["message"]


def test_with_no_time_to_ask_a_solver_the_cheap_cause_still_stands():
    stop = threading.Event()
    stop.set()
    document = reactor(orders=[order("O", "B", 350, 2)])
    result = batchwright.solve(document, stop=stop)
    assert result.status == "infeasible"
    assert result.conflicts == batchwright.validate(document).conflicts


def new_oracle():
    return FeasibilityOracle(Options(), time.monotonic() + 600, None)


def ctrl_c(*_):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("during", "code"),
    [("relax_until_feasible", "unexplained"), ("add_detail", "order_cannot_hold")],
)
def test_ctrl_c_while_explaining_keeps_the_proof_and_what_was_found(monkeypatch, during, code):
    monkeypatch.setattr(ConflictSearch, during, ctrl_c)
    document = reactor(orders=[order("X", "A", 200, 3), order("Y", "B", 200, 3)])
    try:
        result = batchwright.solve(document)
    except KeyboardInterrupt:
        pytest.fail("the result was lost")
    assert (result.status, result.stopped_by) == ("infeasible", "proof")
    assert [conflict.code for conflict in result.conflicts] == [code]


def test_an_order_that_a_search_only_failed_to_fit_clashes_with_nothing():
    document = reactor(orders=[order("X", "A", 100, 3), order("Y", "B", 100, 3)])
    plant = plant_of(document)
    search = ConflictSearch(Case(batchwright.load(document), plant), new_oracle(), [])
    idle = Witness(Schedule(), replay(plant, Schedule()), best=False)
    relaxed = RelaxedRequirement(
        search.requirements[0], order_change(search.case, plant.orders["X"], idle)
    )
    search.changed.append(relaxed)
    search.add_detail()
    assert relaxed.iis == {}


def test_a_probe_too_ill_scaled_to_ask_is_undecided():
    plant = plant_of(reactor(tasks__0__runs_on__0__max_batch=1e6, orders=[order("O", "A", 50, 3)]))
    with pytest.raises(Undecided):
        new_oracle().solve(amended(plant, "orders", "O", amount=0.001))


def test_a_schedule_in_hand_answers_a_later_probe_only_if_it_fits(monkeypatch):
    asked, solve_plant = [], oracles.solve_plant
    monkeypatch.setattr(oracles, "solve_plant", lambda *how: asked.append(1) or solve_plant(*how))
    plant, first = without_prices(plant_of(reactor(orders=[order("O", "A", 300, 3)]))), new_oracle()
    schedule, later = first.solve(plant).schedule, first.within(600)
    assert later.solve(amended(plant, "orders", "O", required=False)).schedule is schedule
    assert len(asked) == 1
    assert later.solve(amended(plant, "orders", "O", amount=301)) is None


def test_an_iis_has_no_item_to_spare():
    assert find_iis(range(40), lambda kept: not {3, 17, 31} <= set(kept)) == [3, 17, 31]
    assert find_iis(range(40), lambda kept: False) == []


@pytest.mark.parametrize(
    "seeds", [range(24), pytest.param(range(24, 200), marks=pytest.mark.slow)], ids=str
)
def test_random_plants_are_refused_only_rightly_and_their_changes_work(seeds):
    explained = 0
    for seed in seeds:
        document = random_plant(seed)
        if has_a_schedule(document):
            assert batchwright.validate(document).valid, seed
        else:
            explained += bool(conflicts_of(document))
    assert explained


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n, a in answers("small").items() if "infeasible" in str(a)])
def test_the_changes_mend_each_infeasible_instance(name):
    def fits(document):
        return batchwright.solve(document, stall_limit=0.01).objective is not None

    assert conflicts_of(instance(name), fits)


def test_after_actuals_a_change_counts_what_has_shipped_and_what_was_drawn():
    document = reactor(materials__0__initial=400, orders=[order("O", "A", 400, 6, earliest=0)])
    old = {
        "batches": [batch("MakeA", start, id=f"B{start}") for start in range(4)],
        "shipments": [{"order": "O", "at": at, "amount": 100} for at in range(1, 5)],
    }
    actuals = {"batches": [{"id": "B1", "yield": 0}]}
    (conflict,) = batchwright.replan(document, old, 2, actuals=actuals, time_limit=600).conflicts
    assert "needs 300 more of A" in conflict.message
    ways = [way.patch[0].value for way in (conflict.change, *conflict.alternatives)]
    assert ways == [300, 500]  # the order's amount, and the initial stock of Raw
