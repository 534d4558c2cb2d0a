"""What is proven without a solver must hold of every schedule that a solver finds."""

import pytest

import batchwright
from batchwright.explain.supply import Supply
from batchwright.plant.timing import timings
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
