"""What is proven without a solver must hold of every schedule that a solver finds."""

import pytest

import batchwright
from batchwright.explain.supply import Supply
from tests.random_plants import random_plant


@pytest.mark.parametrize("seed", range(20))
def test_no_stock_passes_its_bound_and_no_feasible_plant_has_a_conflict(seed):
    document = random_plant(seed) | {"objective": "production"}
    result = batchwright.solve(document, time_limit=600)
    assert result.status == "infeasible" or batchwright.validate(document).valid
    supply = Supply(result.plant)
    for name, levels in result.stock.items():
        assert (levels <= supply.most(name) + 1e-4).all()
