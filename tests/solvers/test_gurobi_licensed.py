"""The known answers on Gurobi itself. `make test-gurobi` runs them, and needs a licence."""

import pytest

import batchwright
from batchwright.solvers.found import is_present
from tests.formulations.solving import VARIANTS, near, optimum, plant_of
from tests.support import answers, instance

ANSWERS = {**answers("paper"), **answers("small")}
pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def licence():
    if not is_present("gurobi"):
        pytest.skip("Gurobi has no licence")


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", ANSWERS)
def test_each_model_proves_the_known_answer(name, variant):
    found = optimum(plant_of(instance(name)), variant, "gurobi")
    assert found.objective == near(ANSWERS[name].get("objective"))


@pytest.mark.parametrize("name", ANSWERS)
def test_the_search_proves_the_known_answer(name):
    result = batchwright.solve(instance(name), solver="gurobi", gap=0, time_limit=600)
    assert result.status == ANSWERS[name]["status"]
    assert result.objective == near(ANSWERS[name].get("objective"))


def test_an_exact_solve_streams_its_progress_and_stops_at_the_gap():
    result = batchwright.solve(
        instance("scale/kondili-300-plain"), solver="gurobi", search="exact", gap=0.05
    )
    assert result.stopped_by == "gap"
    assert len(result.solve.progress) > 1
