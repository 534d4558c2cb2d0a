"""The generator of plants with a planted schedule."""

import pytest

import batchwright
from benchmarks.planted import PERTURBATIONS, perturbed, planted


@pytest.mark.parametrize("seed", range(20))
def test_the_checker_accepts_the_planted_schedule(seed):
    case = planted(seed)
    check = batchwright.check(case.problem, case.schedule)
    assert (check.violations, check.objective) == ((), case.objective)
    assert 30 <= len(case.schedule["batches"]) <= 600


def test_a_seed_always_gives_the_same_plant():
    assert planted(7) == planted(7) != planted(9)


@pytest.mark.parametrize("seed", [1, 7, 20])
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
