"""Known optima, in every variant and on both open solvers.

All of them together take too long for CI, so the variants and solvers take turns over the
instances. BATCHWRIGHT_EVERY_ANSWER=1 runs every combination.
"""

import os
from itertools import product

import pytest

from tests.formulations.solving import SOLVERS, VARIANTS, near, optimum, plant_of
from tests.support import answers, instance

ANSWERS = {**answers("paper"), **answers("small"), **answers("rules")}
WAYS = list(product(VARIANTS, SOLVERS))
# Soon proven in any variant. HiGHS's presolve has been seen to cut off the optimum of core-27.
QUICK = {f"small/core-{n:02}" for n in (1, 2, 16, 19, 21, 22, 27, 31, 32, 37)}
QUICK |= {f"small/full-{n:02}" for n in (10, 13, 21, 25, 26, 28, 29, 35)}


def cases():
    every = os.environ.get("BATCHWRIGHT_EVERY_ANSWER")
    for (index, name), (turn, (variant, solver)) in product(enumerate(ANSWERS), enumerate(WAYS)):
        its_turn = (turn - index) % 5 == 0
        if name.startswith("paper/example1") or (name in QUICK and its_turn):
            yield pytest.param(name, variant, solver)
        elif name.startswith("rules"):
            yield pytest.param(name, variant, solver, marks=[pytest.mark.slow] * (not its_turn))
        elif (turn - index) % 10 == 0 or every:  # these take seconds each
            yield pytest.param(name, variant, solver, marks=pytest.mark.slow)


@pytest.mark.parametrize(("name", "variant", "solver"), list(cases()))
def test_the_known_answer_is_proven(name, variant, solver):
    found = optimum(plant_of(instance(name)), variant, solver)
    assert found.objective == near(ANSWERS[name].get("objective"))
