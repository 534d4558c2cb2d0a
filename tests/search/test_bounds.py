"""No bound passes the optimum, and each sees what it is there to see."""

import math
from dataclasses import replace
from random import Random

import pytest

import batchwright
from batchwright.search.bounds import prover
from batchwright.search.bounds.aggregate import aggregate_relaxation
from batchwright.search.bounds.checkpoints import due_dates
from batchwright.search.bounds.lot_sizing import lot_sizing_relaxation
from batchwright.search.context import cost_of, cost_tolerance
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request
from benchmarks.planted import planted
from tests.awkward_numbers import rescaled
from tests.formulations.solving import optimum, plant_of
from tests.plants import changed, order, reactor, task
from tests.random_plants import random_plant, random_replan
from tests.search.contexts import StrictContext, longer_plant
from tests.search.order_books import order_book
from tests.search.test_random import seeds
from tests.support import instance


def bound_of(model):
    bound = prover.proven_bound(model.program, Request("highs", 600))
    assert bound > -math.inf
    return bound


def makespan_bound(document):
    context = StrictContext(document)
    prover.bound_makespan(context)
    return context.bound


def hold_to_optimum(document, seed):
    plant, dice = plant_of(document), Random(seed)
    best = optimum(plant, "flow")
    if best.objective is None:
        return None
    points = range(plant.periods)
    few, more = dice.sample(points, 1), dice.sample(points, dice.randint(1, 4))
    bounds = [bound_of(aggregate_relaxation(plant, chosen)) for chosen in ((), more, points)]
    for checkpoints, boundaries in (((), ()), (more, few), (few, more), ((), points)):
        bounds.append(bound_of(lot_sizing_relaxation(plant, checkpoints, boundaries)))
    if plant.objective == "makespan":
        bounds.append(makespan_bound(document))
    cost = cost_of(plant, best.objective)
    assert max(bounds) <= cost + 100 * cost_tolerance(cost), bounds
    return best.schedule


@pytest.mark.parametrize("seed", seeds(24, 150))
def test_no_bound_passes_the_optimum_of_a_random_plant(seed):
    document = random_plant(seed) if seed % 4 else longer_plant(seed, times=2)
    if (schedule := hold_to_optimum(document, seed)) and seed % 3 == 1:
        hold_to_optimum(random_replan(document, schedule, seed), seed)


@pytest.mark.parametrize("seed", [*seeds(12, 80), 131])  # HiGHS's presolve trips on the last
def test_no_bound_passes_the_optimum_of_a_plant_with_many_rules(seed):
    document = random_plant(seed, rules=True) if seed % 4 else longer_plant(seed, 2, rules=True)
    if (schedule := hold_to_optimum(document, seed)) and seed % 3 == 2:
        hold_to_optimum(random_replan(document, schedule, seed), seed)


@pytest.mark.parametrize("seed", seeds(4, 60))
def test_no_bound_passes_the_optimum_of_an_order_book(seed):
    hold_to_optimum(order_book(seed), seed)


def linear_bound(plant, buckets):
    program = lot_sizing_relaxation(plant, (), due_dates(plant, buckets - 1)).program
    return optimise(program.relaxed(), Request("highs", 600)).bound


@pytest.mark.parametrize("seed", seeds(10, 100))
def test_a_bound_is_the_same_in_other_units(seed):
    document = {"tanks": [], "receipts": [], "cleanings": [], **order_book(seed)}
    in_other_units, _ = rescaled(document, seed)
    bound = linear_bound(plant_of(document), 3)
    assert linear_bound(plant_of(in_other_units), 3) == pytest.approx(bound, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("seed", seeds(4, 60))
def test_no_bound_passes_a_planted_schedule(seed):
    case = planted(seed)
    plant = plant_of(case.problem)
    bounds = [linear_bound(plant, 1), linear_bound(plant, 3)]
    bounds += [makespan_bound(case.problem)] if plant.objective == "makespan" else []
    cost = cost_of(plant, case.objective)
    assert -math.inf < max(bounds) <= cost + 100 * cost_tolerance(cost)


@pytest.mark.parametrize(
    ("name", "ceiling"),
    [("paint-12", 222_500), ("paint-24", 336_300), ("dairy", 170_100), ("resins", 267_400)],
)
def test_a_factory_is_bounded_closely_from_above(name, ceiling):
    document = instance(f"factories/{name}")
    known = batchwright.check(document, instance(f"factories/known/{name}")).objective
    assert known < -linear_bound(plant_of(document), 2) < ceiling


def two_orders(**changes):
    orders = [order("a", "A", 50, 6), order("b", "B", 50, 6)]
    return changed(reactor(objective="cost", orders=orders), **changes)


def lot_sizing_bound(document, boundaries=()):
    return pytest.approx(bound_of(lot_sizing_relaxation(plant_of(document), (), boundaries)))


ANY_CHANGE = {"from": "*", "to": "*", "cost": 30}
THIRD_PRODUCT = {
    "materials__3": {"name": "C"},
    "tasks__2": task("MakeC", "C", fixed_cost=4),
    "changeovers__1": {"from": "MakeA", "to": "MakeC", "cost": 1},
    "changeovers__2": {"from": "MakeC", "to": "MakeB", "cost": 2},
}


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({}, 30),
        ({"units__0__count": 2}, 0),
        ({"units__0__count": 2, "units__0__last_task": "MakeA"}, 30),
        ({"materials__2__initial": 50}, 0),
        ({"changeovers__0__quality": {"batches": 2}}, 0),
        (THIRD_PRODUCT, 1 + 4 + 2),
        ({**THIRD_PRODUCT, "units__0__last_task": "MakeC"}, 2 + 30),
        (
            {
                "changeovers__1": {"from": "MakeA", "to": "MakeA", "cost": 7},
                "orders__0__amount": 250,
            },
            44,
        ),
    ],
)
def test_the_changeovers_that_orders_force(changes, cost):
    assert lot_sizing_bound(two_orders(changeovers=[ANY_CHANGE], **changes)) == cost


def test_changeovers_take_time():
    document = two_orders(changeovers=[{"from": "*", "to": "*", "duration": 2}])
    document = changed(document, orders__0__amount=300, orders__1__amount=200)
    assert bound_of(lot_sizing_relaxation(plant_of(document), ())) == math.inf


def test_an_order_pays_for_whole_batches_without_branching():
    document = two_orders(tasks__0__runs_on__0__fixed_cost=10, orders__0__amount=110)
    assert linear_bound(plant_of(document), 1) == pytest.approx(20)


def test_a_shift_holds_a_whole_number_of_batches():
    document = reactor(
        time__horizon=11,
        materials__1__price=1,
        units__0__downtime=[{"from": 5, "to": 6}],
        tasks=[task("MakeA", "A", duration=3)],
    )
    assert lot_sizing_bound(document) == -200


def test_a_crew_serves_a_whole_number_of_batches():
    document = reactor(
        materials__1__price=1,
        units__0__count=2,
        resources=[{"name": "Crew", "capacity": 3}],
        tasks=[task("MakeA", "A", uses=[{"resource": "Crew", "amount": 2}])],
    )
    assert lot_sizing_bound(document) == -600


def test_work_that_the_cheap_hours_cannot_hold_pays_the_tariff():
    power = {"name": "Power", "price": 9, "periods": [{"from": 0, "to": 2, "price": 1}]}
    document = two_orders(resources=[power], orders__0__amount=300)
    document["tasks"][0]["uses"] = [{"resource": "Power", "amount": 1}]
    assert lot_sizing_bound(document) == 1 + 1 + 9


def test_stock_is_held_until_its_order_may_ship():
    document = two_orders(
        materials__1__initial=50, materials__1__holding_cost=1, orders__0__earliest=4
    )
    assert lot_sizing_bound(document) == 4 * 50


def flow_shop(**changes):
    """Two products are mixed for 2 hours, baked for 3 and packed for 1."""
    stages = [("Mix", "Mixer", 2), ("Bake", "Oven", 3), ("Pack", "Line", 1)]
    document = reactor(time__horizon=30, objective="makespan", tasks=[])
    document["units"] = [{"name": unit} for _, unit, _ in stages]
    document["materials"] = document["materials"][:1]
    for product in "AB":
        draws = "Raw"
        for verb, unit, hours in stages:
            name = f"{verb}{product}"
            document["materials"].append({"name": name, "final_min": 100 * (verb == "Pack")})
            document["tasks"].append(task(name, name, draws=draws, unit=unit, duration=hours))
            draws = name
    return changed(document, **changes)


@pytest.mark.parametrize(
    ("changes", "makespan"),
    [
        ({}, 2 + 3 + 3 + 1),
        ({"units__0__count": 2, "units__1__count": 2}, 2 + 3 + 1 + 1),
        ({"changeovers": [{"from": "*", "to": "*", "units": ["Oven"], "duration": 4}]}, 9 + 4),
        ({"units__1__downtime": [{"from": 5, "to": 10}]}, 9 + 5),
        ({"materials__1__initial": 100}, 3 + 3 + 1),
        (
            {"materials__0__initial": 0, "receipts": [{"material": "Raw", "amount": 200, "at": 7}]},
            16,
        ),
        ({"time__horizon": 8}, math.inf),
    ],
)
def test_the_makespan_has_heads_loads_and_tails(changes, makespan):
    assert makespan_bound(flow_shop(**changes)) == makespan


def test_a_model_that_is_too_large_is_never_built(monkeypatch):
    context = StrictContext(flow_shop(time__horizon=3000, tasks__0__runs_on__0__max_wait=3000))
    context.config = replace(context.config, memory=72)
    monkeypatch.setattr(prover, "solve_exact", pytest.fail)
    prover.prove(context)
    assert context.bound == 9


def test_a_calendar_gives_the_bounds_that_the_same_downtime_gives():
    stopped, closed = (instance(f"factories/{name}") for name in ("paint-24", "paint-24-calendar"))
    for each in (*stopped["tasks"], *closed["tasks"]):
        for mode in each["runs_on"]:
            mode["max_wait"] = 0  # a batch may wait through closed time, but not through downtime
    assert linear_bound(plant_of(closed), 2) == pytest.approx(linear_bound(plant_of(stopped), 2))
    firm = [{**each, "late_cost": 0} for each in stopped["orders"][:20]]
    shortest = {"objective": "makespan", "orders": firm}
    assert makespan_bound(closed | shortest) == makespan_bound(stopped | shortest) < math.inf
