"""Status, bound and gap say no more than was proven."""

import math
import time

from batchwright.plant.build import build_plant
from batchwright.problem.reading import read_problem
from batchwright.schedule import Batch, Schedule
from batchwright.solving.state import SolveState
from tests.plants import reactor


def state(**changes):
    plant = build_plant(read_problem(reactor(materials__1__price=1, **changes)))
    return SolveState(plant, time.monotonic(), None)


def making(size):
    return Schedule((Batch("Reactor", 1, "MakeA", 0, 1, size),))


def test_a_bound_that_a_checked_schedule_beats_is_withdrawn():
    solve = state()
    solve.update_bound(-600, "a relaxation")
    solve.update_bound(-50, "a faulty presolve")
    solve.consider(making(100), "a search")
    assert solve.withdraw_beaten_bounds()
    assert (solve.status, solve.objective_of(solve.bound)) == ("feasible", 600)
    assert {point.bound for point in solve.progress()} == {600}


def test_a_schedule_disproves_infeasibility():
    solve = state()
    solve.update_bound(math.inf, "a faulty presolve")
    assert solve.status == "infeasible"
    solve.consider(making(100), "a search")
    assert solve.withdraw_beaten_bounds()
    assert (solve.status, solve.objective_of(solve.bound)) == ("feasible", None)


def test_a_schedule_that_breaks_a_rule_is_counted_and_never_kept():
    solve = state()
    assert not solve.consider(making(500), "a faulty model")
    assert (solve.incumbent, solve.rejected, solve.status) == (None, 1, "unknown")


def test_a_bound_is_rounded_only_where_the_objective_moves_in_steps():
    counted, priced = state(objective="batches"), state(objective="cost")
    for solve in (counted, priced):
        solve.update_bound(2.2, "a relaxation")
    assert (counted.bound, priced.bound) == (3, 2.2)


def test_a_gap_of_a_millionth_is_optimal_and_a_larger_one_is_not():
    solve = state()
    solve.consider(making(100), "a search")
    solve.update_bound(-100.01, "a relaxation")
    assert solve.status == "feasible"
    solve.update_bound(-100.00001, "the whole model")
    assert (solve.status, solve.gap) == ("optimal", 0)


def test_only_the_first_rejections_are_logged(caplog):
    solve = state()
    for _ in range(200):
        solve.consider(making(500), "a faulty model")
    assert (solve.rejected, len(caplog.records)) == (200, 3)
    assert "only counted" in caplog.records[-1].getMessage()


def test_a_first_proof_gives_bounds_but_no_claim():
    solve = state()
    solve.begin_first_proof()
    solve.update_bound(-600, "a relaxation")
    solve.update_bound(-100, "the whole model")
    solve.consider(making(100), "a search")
    assert (solve.status, solve.bound, solve.awaits_second_proof) == ("feasible", -600, True)
    solve.begin_second_proof()
    solve.update_bound(-100, "the whole model")
    assert solve.status == "optimal"


def test_infeasibility_that_is_proven_once_is_not_claimed():
    solve = state()
    solve.begin_first_proof()
    solve.update_bound(-600, "a relaxation")
    solve.update_bound(math.inf, "the whole model")
    assert (solve.status, solve.awaits_second_proof) == ("unknown", True)
    solve.begin_second_proof()
    solve.consider(making(100), "a search")
    assert (solve.status, solve.bound) == ("feasible", -math.inf)
