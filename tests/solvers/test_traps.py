"""Ways in which the solvers, or python-mip's hold on them, give wrong answers if trusted."""

import gc
import math
from random import Random

import pytest

from batchwright.solvers.algebra import ZERO, total
from batchwright.solvers.diving import dive
from batchwright.solvers.lazily import optimise_lazily
from batchwright.solvers.optimise import optimise
from batchwright.solvers.program import Program
from batchwright.solvers.request import Request
from tests.formulations.solving import SOLVERS, model_of, optimum, plant_of
from tests.random_plants import random_plant, random_replan
from tests.support import instance

pytestmark = pytest.mark.parametrize("solver", SOLVERS)


def kondili(horizon):
    document = instance("scale/kondili-300-quality-tanks")
    document["time"]["horizon"] = horizon
    return plant_of(document)


def test_lazy_rows_give_the_eager_optimum(solver):
    """CBC's own lazy callback proves a wrong optimum here."""
    plant = plant_of(instance("paper/kondili-6-all-quality"))
    lazy, eager = (optimum(plant, variant, solver) for variant in ("stn-lazy", "stn"))
    assert lazy.objective == pytest.approx(eager.objective)


@pytest.mark.parametrize("seconds", [0.02, 0.3, 1])
def test_a_solve_cut_short_claims_no_proof(solver, seconds):
    """CBC gives its incumbent as the bound when it stops during the root's cuts."""
    program, bounds = model_of(kondili(60), "flow").program, []
    answer = optimise(program, Request(solver, seconds, on_bound=bounds.append))
    assert answer.status == "stopped"
    assert max([answer.bound, *bounds]) <= -21_454  # a checked schedule is worth that


def test_collecting_garbage_inside_a_callback_is_safe(solver):
    """Freeing an old HiGHS model takes the scheduler from the one that is running."""
    program = model_of(kondili(8), "flow").program
    gc.disable()
    try:
        first = optimise(program, Request(solver, 600))
        again = optimise(program, Request(solver, 600, on_solution=lambda _: gc.collect()))
    finally:
        gc.enable()
    assert program.cost_of(again.values) == pytest.approx(program.cost_of(first.values))


def test_a_fractional_limit_on_a_count_is_rounded(solver):
    program = Program()
    count = program.integer(0.5, 3.7)
    program.add(count <= 10)
    program.add_objective_term(-count)
    assert optimise(program, Request(solver, 600)).values == pytest.approx([3])


def test_a_row_with_no_terms_can_make_a_program_infeasible(solver):
    program = Program()
    program.add(program.binary() <= 1)
    program.add(ZERO >= 1)
    assert optimise(program, Request(solver, 600)).status == "infeasible"


@pytest.mark.parametrize("seed", range(6))
def test_a_dive_that_ends_agrees_with_the_solver(solver, seed):
    random, program = Random(seed), Program()
    columns = [program.integer(0, random.choice((1, 1, 3))) for _ in range(9)]
    program.add_objective_term(total(-random.randint(1, 20) * x for x in columns))
    program.add(total(2 * random.randint(1, 9) * x for x in columns) == 30 + seed % 3)
    request = Request(solver, 600)
    ours, theirs = dive(program, request, [], 600), optimise(program, request)
    assert ours.status == theirs.status == ("infeasible" if seed % 3 == 1 else "solved")
    assert ours.bound == -math.inf
    if ours.values:
        assert program.cost_of(ours.values) == pytest.approx(program.cost_of(theirs.values))


def test_no_native_model_is_left_to_the_collector(solver):
    """Its destructor could then wait for ever on a lock that cffi holds."""
    model = model_of(plant_of(instance("paper/example1-cleaning")), "stn-lazy")
    gc.collect()
    gc.disable()
    try:
        optimise_lazily(model.program, Request(solver, 600), model.lazy, lambda rows: None)
        dive(model.program, Request(solver, 600), [], 600)
        left = {type(thing).__name__ for thing in gc.get_objects()}
    finally:
        gc.enable()
    assert not left & {"SolverCbc", "SolverHighs"}


def test_an_answer_keeps_within_its_limits(solver):
    """With its preprocessing, CBC ships -10 of an order and then 20."""
    document = random_plant(169)
    old = optimum(plant_of(document), "stn", "cbc").schedule
    assert optimum(plant_of(random_replan(document, old, 169)), "stn", solver).schedule
