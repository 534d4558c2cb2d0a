"""The frameworks share no changeover logic, so a fault in one shows as a difference."""

import pytest

from tests.formulations.solving import SOLVERS, VARIANTS, near, optimum, plant_of
from tests.random_plants import random_plant, random_replan
from tests.search.test_random import seeds

SEEDS = [*range(40), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(40, 200))]


def agreed_schedule(document, seed):
    plant = plant_of(document)
    # Each variant meets both solvers, and each plant too.
    found = [
        optimum(plant, variant, SOLVERS[(seed + index) % 2])
        for index, variant in enumerate(VARIANTS)
    ]
    objectives = dict(zip(VARIANTS, (each.objective for each in found), strict=True))
    assert objectives == dict.fromkeys(VARIANTS, near(found[0].objective))
    return found[seed % len(found)].schedule


@pytest.mark.parametrize("seed", SEEDS)
def test_all_variants_agree_on_a_random_plant_and_its_replan(seed):
    document = random_plant(seed)
    if schedule := agreed_schedule(document, seed):
        agreed_schedule(random_replan(document, schedule, seed), seed)


@pytest.mark.parametrize("seed", seeds(10, 50))
def test_all_variants_agree_on_a_plant_with_many_rules_and_its_replan(seed):
    document = random_plant(seed, rules=True)
    if schedule := agreed_schedule(document, seed):
        agreed_schedule(random_replan(document, schedule, seed), seed)
