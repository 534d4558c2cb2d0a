"""Counting a material or a batch in another unit changes no model's optimum."""

import pytest

from tests.awkward_numbers import rescaled
from tests.formulations.solving import SOLVERS, VARIANTS, near, optimum, plant_of
from tests.random_plants import random_plant

SEEDS = [*range(100, 118), *(pytest.param(s, marks=pytest.mark.slow) for s in range(118, 220))]


@pytest.mark.parametrize("seed", SEEDS)
def test_other_units_give_the_same_optimum_on_both_solvers(seed):
    document = random_plant(seed)
    best = optimum(plant_of(document), "flow").objective
    in_other_units, factor = rescaled(document, seed)
    for solver in SOLVERS:
        found = optimum(plant_of(in_other_units), VARIANTS[seed % len(VARIANTS)], solver).objective
        assert (found if found is None else found / factor) == near(best), solver
