"""A cause that is named is the real one: rounding, downtime, the past, or the search."""

from dataclasses import replace

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.explain.account import explain, idleness_warnings
from batchwright.explain.case import Case
from batchwright.explain.oracle import FeasibilityOracle
from batchwright.explain.reasons import Reasons
from batchwright.result.build import build_result
from batchwright.result.model import SolveReport
from batchwright.result.reading import read_schedule
from tests.plants import batch, changed, kinds, mended, order, plant_of, reactor, task
from tests.support import trouble

TIGHT = reactor(tasks=[task("MakeA", "A", duration=0.75)], orders=[order("O", "A", 800, 6)])
SHARED = reactor(
    tasks=[task("MakeA", "A", duration=1.5), task("MakeB", "B", duration=1.5)],
    orders=[order("O", "A", 200, 6), order("P", "B", 200, 6)],
)
ODD_STOP = reactor(
    units__0__downtime=[{"from": 0, "to": 0.5}],
    time__horizon=7,
    orders=[order("O", "A", 600, 6.5)],
)


@pytest.mark.parametrize(
    ("problem", "step"), [(TIGHT, "PT45M"), (SHARED, "PT1H30M"), (ODD_STOP, "PT30M")]
)
def test_infeasibility_that_only_rounding_causes_names_a_step_that_cures_it(problem, step):
    first, *others = batchwright.solve(problem).conflicts
    assert (first.code, first.change.patch[0].value) == ("coarse_grid", step)
    assert not any(entry.change for entry in others)
    assert batchwright.solve(mended(problem, first.change.to_dict())).status == "optimal"


def test_validate_says_that_it_may_be_rounding():
    assert ("/time/step", "coarse_grid") in kinds(batchwright.validate(TIGHT).warnings)


@pytest.mark.parametrize("problem", [TIGHT, SHARED])
def test_rounding_is_not_blamed_where_no_step_would_help(problem):
    more = problem["orders"][0]["amount"] + 100
    result = batchwright.solve(changed(problem, orders__0__amount=more))
    assert result.status == "infeasible"
    assert "coarse_grid" not in [entry.code for entry in (*result.conflicts, *result.warnings)]


def test_a_batch_longer_than_any_shift_names_the_downtime_and_how_to_shorten_it():
    problem = batchwright.load(trouble("longer-than-shift")).document
    (conflict,) = batchwright.solve(problem).conflicts
    assert "whose downtime leaves no more than 16 hours at a stretch" in conflict.message
    shorter = mended(problem, conflict.alternatives[0].to_dict())
    assert shorter["units"][0]["downtime"][0] == {"from": 18, "to": 24}
    assert batchwright.solve(shorter).objective == 3000


@pytest.mark.parametrize(("amount", "due"), [(100, 3), (300, 5)])
def test_downtime_is_named_wherever_it_takes_the_time(amount, due):
    problem = reactor(
        units__0__downtime=[{"from": 0, "to": 3}], orders=[order("O", "A", amount, due)]
    )
    assert "downtime" in batchwright.validate(problem).conflicts[0].message


@pytest.mark.parametrize("now", [5, 6, 8])
def test_a_replan_gives_the_reason_that_the_solve_gave(now):
    problem = trouble("replan-wrong-reason")
    first = batchwright.solve(problem)
    for result in (first, batchwright.replan(problem, first, now)):
        assert (result.reasons["b"].kind, result.reasons["b"].name) == ("unit", "M")


NIGHTS = reactor(
    time__horizon=8,
    resources=[{"name": "Crew", "capacity": 0, "periods": [{"from": 0, "to": 2, "capacity": 1}]}],
    tasks=[task("MakeA", "A", uses=[{"resource": "Crew", "amount": 1}])],
    orders=[order("O", "A", 200, 8, short_cost=1)],
)


def stopped_at(problem, start):
    problem, plant = batchwright.load(problem), plant_of(problem)
    schedule = read_schedule(problem, plant, start)
    ending = {"status": "feasible", "stopped_by": "user", "bound": 1000}
    report = SolveReport("flow", "highs")
    return build_result(problem, plant, schedule, replay(plant, schedule), solve=report, **ending)


def test_a_schedule_that_makes_nothing_blames_the_search_and_says_so():
    idle = stopped_at(NIGHTS, {"batches": []})
    oracle = FeasibilityOracle(idle.problem.options, float("inf"), None)
    reasons = Reasons(Case(idle.problem, idle.plant), idle)
    assert reasons.read(oracle)["O"].kind == "search"
    assert reasons.probe(oracle, reasons.read(oracle))["O"].kind == "search"
    assert ("", "no_better_than_idle") in kinds(next(explain(idle, oracle)).warnings)
    assert "room for 1000" in idleness_warnings(idle)[0].message
    assert idleness_warnings(replace(idle, bound=-199)) == ()


@pytest.mark.parametrize(("shipped", "warned"), [(0, True), (100, False)])
def test_batches_that_earn_nothing_are_as_good_as_none(shipped, warned):
    shipments = [{"order": "O", "at": 8, "amount": shipped}]
    result = stopped_at(NIGHTS, {"batches": [batch("MakeA", 0)], "shipments": shipments})
    assert bool(idleness_warnings(result)) == warned
