import pytest

from tests.formulations.enumeration import best_of_all_schedules, countable_plant
from tests.formulations.solving import VARIANTS, near, optimum, plant_of

SEEDS = [*range(20), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(20, 50))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_the_best_of_all_schedules(seed):
    plant = plant_of(countable_plant(seed))
    best = best_of_all_schedules(plant)
    found = {variant: optimum(plant, variant).objective for variant in VARIANTS}
    assert found == dict.fromkeys(VARIANTS, near(best))
