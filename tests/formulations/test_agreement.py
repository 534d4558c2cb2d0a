"""The frameworks share no changeover logic, so a fault in one shows as a difference."""

import pytest

from batchwright.search.context import cost_of
from batchwright.search.dispatch.constructor import Dispatch
from tests.formulations.solving import SOLVERS, VARIANTS, near, optimum, plant_of
from tests.random_plants import random_plant, random_replan
from tests.search.contexts import StrictContext
from tests.search.test_random import seeds

SEEDS = [*range(40), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(40, 100))]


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


@pytest.mark.parametrize("seed", seeds(4, 20))
def test_all_variants_agree_on_quality_runs_whose_duration_depends_on_the_size(seed):
    document = random_plant(
        seed, rules=["duration_per_size", "delay", "when_closed"][: 1 + seed % 3]
    )
    quality = {"batches": 2 + seed % 2, "residue": 0.25, "limit": 0.01, "hold": seed % 4 > 0}
    document["changeovers"] = [{"from": "*", "to": "*", "duration": 3, "quality": quality}]
    document["units"][0]["last_task"] = "C" if len(document["tasks"]) > 2 else "A"
    agreed_schedule(document, seed)


@pytest.mark.parametrize("seed", seeds(10, 60))
def test_no_schedule_that_is_built_without_a_model_beats_the_optimum(seed):
    """The frameworks share their rules, so only this shows one that is too strict."""
    context = StrictContext(random_plant(seed, rules=True), seed=seed)
    draft = Dispatch(context).build(0)
    if solution := draft and context.evaluate(draft):
        best = optimum(context.plant, "flow").objective
        assert best is not None
        assert cost_of(context.plant, best) <= solution.cost + 1e-4
