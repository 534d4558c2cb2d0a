"""What is asked of a solver reaches it, or is an error."""

import pytest

from batchwright.solvers.diving import dive
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from batchwright.solvers.scaling import Scaling
from tests.formulations.solving import SOLVERS, model_of, plant_of
from tests.support import instance


def three_at_most():
    program = Program()
    count = program.integer(0, 10)
    program.add(2 * count <= 7)
    program.add_objective_term(-count)
    return program


def test_an_option_that_highs_refuses_is_an_error():
    with pytest.raises(ValueError, match="HiGHS refused the option mip_feasibility_tolerance"):
        optimise(three_at_most(), Request("highs", 60, tolerance=1e-15))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_seed_past_the_largest_wraps_round(solver):
    request = Request(solver, 60, seed=2**31 + 999, quick=True)
    assert optimise(three_at_most(), request).values == pytest.approx([3])
    assert dive(three_at_most(), request, [], 60).values == pytest.approx([3])


def test_an_ordinary_program_reaches_the_solver_unscaled():
    program = model_of(plant_of(instance("paper/kondili-6-all-quality")), "flow").program
    assert Scaling(program).program is program
