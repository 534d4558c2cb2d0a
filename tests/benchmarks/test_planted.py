"""The generator of plants with a planted schedule."""

from random import Random

import pytest

import batchwright
from benchmarks.planted import PERTURBATIONS, perturbed, planted
from benchmarks.planted.shape import RULES, roll_shape, with_rules


@pytest.mark.parametrize("seed", [*range(20), 5256])  # the last recycles a solvent that is held
def test_the_checker_accepts_the_planted_schedule(seed):
    case = planted(seed)
    check = batchwright.check(case.problem, case.schedule)
    assert (check.violations, check.objective) == ((), case.objective)
    assert 30 <= len(case.schedule["batches"]) <= 600


def test_a_seed_always_gives_the_same_plant():
    assert planted(7) == planted(7) != planted(9)


@pytest.mark.parametrize("seed", [1, 9, 20])
@pytest.mark.parametrize("kind", PERTURBATIONS)
def test_a_perturbation_adds_one_thing_that_the_schedule_obeys(seed, kind):
    def counts(problem):
        return {
            "pin": len(problem.get("pinned", [])),
            "stop": sum(len(unit.get("downtime", [])) for unit in problem["units"]),
            "order": len(problem.get("orders", [])),
        }

    before, after = counts(planted(seed).problem), perturbed(seed, kind)
    assert counts(after.problem) == before | {kind: before[kind] + 1}
    assert batchwright.check(after.problem, after.schedule).valid


def test_every_rule_is_rolled_and_some_plants_stay_plain():
    shapes = [with_rules(roll_shape(Random(seed)), Random(seed)) for seed in range(60)]
    assert {feature for shape in shapes for feature in shape.features} >= set(RULES)
    assert {shape.objective for shape in shapes} >= {"lateness", "changeover_time"}
    assert RULES.keys().isdisjoint(planted(7).kinds) and RULES.keys() & set(planted(9).kinds)
