"""Known optima, in every variant and on both open solvers.

All of them together take a quarter of an hour, so the variants and solvers take turns over the
instances. BATCHWRIGHT_EVERY_ANSWER=1 runs every combination.
"""

import os
from itertools import product

import pytest

from tests.formulations.solving import SOLVERS, VARIANTS, near, optimum, plant_of
from tests.support import answers, instance

ANSWERS = {**answers("paper"), **answers("small")}
WAYS = list(product(VARIANTS, SOLVERS))


def cases():
    for (index, name), (turn, way) in product(enumerate(ANSWERS), enumerate(WAYS)):
        wait = (turn - 5 * index) % len(WAYS)
        if name.startswith("paper/example1") or (wait == 0 and index % 3 != 2):
            yield pytest.param(name, *way)
        elif wait in (0, 5, 7) or os.environ.get("BATCHWRIGHT_EVERY_ANSWER"):
            yield pytest.param(name, *way, marks=pytest.mark.slow)


@pytest.mark.parametrize(("name", "variant", "solver"), list(cases()))
def test_the_known_answer_is_proven(name, variant, solver):
    found = optimum(plant_of(instance(name)), variant, solver)
    assert found.objective == near(ANSWERS[name].get("objective"))
