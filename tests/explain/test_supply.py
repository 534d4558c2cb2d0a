"""What is proven without a solver must hold of every schedule that a solver finds."""

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.explain.supply import Supply
from batchwright.plant.timing import timings
from tests.formulations.solving import optimum
from tests.plants import plant_of
from tests.random_plants import random_plant


@pytest.mark.parametrize("seed", range(20))
def test_no_stock_passes_its_bound_and_no_feasible_plant_has_a_conflict(seed):
    document = random_plant(seed) | {"objective": "production"}
    result = batchwright.solve(document, time_limit=600)
    assert result.status == "infeasible" or batchwright.validate(document).valid
    supply = Supply(result.plant)
    for name, levels in result.stock.items():
        assert (levels <= supply.most(name) + 1e-4).all()


@pytest.mark.parametrize("seed", range(20))
def test_the_starts_that_the_bounds_allow_are_those_of_the_plant(seed):
    plant = plant_of(random_plant(seed, rules=True))
    availabilities = Supply(plant).availabilities
    for mode in plant.modes:
        can_start = availabilities.of_the_unit(mode).can_start
        for start in range(plant.periods + 1):
            first = next(timings(plant.units[mode.unit], mode, start, plant.periods), None)
            assert can_start[start] == (first is not None)
            if first:
                for flow, point in first.deliveries():
                    assert availabilities.arrival(mode, flow)[start] == point


@pytest.mark.parametrize(
    "seeds", [range(15), pytest.param(range(15, 100), marks=pytest.mark.slow)], ids=str
)
def test_under_every_rule_no_more_arrives_than_the_bound_and_no_conflict_is_false(seeds):
    feasible = 0
    for seed in seeds:
        document = random_plant(seed, rules=True)
        if document.get("objective") != "lateness":  # whose orders may be overdue
            document["objective"] = "production"
        plant = plant_of(document)
        if (schedule := optimum(plant, "flow").schedule) is None:
            continue
        feasible += 1
        assert batchwright.validate(document).valid, seed
        verdict, supply = replay(plant, schedule), Supply(plant)
        been_there = {name: level.copy() for name, level in verdict.stock.items()}
        for work in verdict.works:
            for name, point, amount in work.flows():
                been_there[name][point:] += max(-amount, 0)
        for shipment in schedule.shipments:
            been_there[plant.orders[shipment.order].material][shipment.at :] += shipment.amount
        for name, amounts in been_there.items():
            assert (amounts <= supply.most(name) + 1e-4).all(), (seed, name)
    assert feasible
