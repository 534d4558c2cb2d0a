import pytest

import batchwright
from tests.checker.works import PROBLEM, SCHEDULE
from tests.plants import batch, changed, reactor


def test_each_total_is_what_the_schedule_adds_up_to_by_hand():
    totals = batchwright.check(PROBLEM, SCHEDULE).totals
    assert totals.pop("utilisation") == pytest.approx({"Reactor": 5 / 9, "Dryer": 3 / 20}, abs=1e-6)
    assert totals == {
        "revenue": 20 * 2 + 130 * 7 + 160 * 5,
        "batch_cost": 20 + 12 + 5,  # the running batch is paid for
        "cleaning_cost": 20,
        "purchase_cost": 15,
        "resource_cost": (1 + 1 + 1 + 2) * 3,
        "late_cost": 60 * 2 * 0.5,
        "short_cost": 20 * 2,
        "holding_cost": (80 + 60 + 60) * 0.01,
        "move_cost": 0,
        "waste_cost": 0,
        "safety_cost": 0,
        "cost": 189,
        "production": 120 + 160 + 130,
        "makespan": 6,
        "batches": 6,
        "cleaning_time": 1,
        "cleanings_avoided": 1,
        "cleaning_time_saved": 2,
        "cleaning_cost_saved": 40,
    }


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("profit", 1750 - 189),
        ("cost", 189),
        ("production", 410),
        ("makespan", 6),
        ("batches", 6),
        ("changeover_cost", 20),
        ("changeover_time", 1),
    ],
)
def test_each_objective(objective, value):
    check = batchwright.check(changed(PROBLEM, objective=objective), SCHEDULE)
    assert check.objective == value
    # Only money can excuse the order that is short.
    assert check.valid == (objective in ("profit", "cost"))


def test_a_finer_grid_changes_no_figure():
    finer = batchwright.check(changed(PROBLEM, time__step=0.25), SCHEDULE)
    assert finer.valid and finer.totals == batchwright.check(PROBLEM, SCHEDULE).totals


@pytest.mark.parametrize(("objective", "value"), [("production", 200 - 7), ("batches", 2 + 7)])
def test_a_moved_batch_worsens_any_objective(objective, value):
    old = {"batches": [batch("MakeA", 0), batch("MakeA", 2)]}
    replan = {"now": 1, "move_cost": 7, "schedule": old}
    problem = reactor(materials__1__price=1, objective=objective, replan=replan)
    assert batchwright.check(problem, changed(old, batches__1__start=3)).objective == value


@pytest.mark.parametrize(
    "change",
    [
        {"cleanings__0__start": 4},
        {"purchases__0__amount": 16},
        {"shipments__0__at": 4},
        {"transfers__0__amount": 45, "transfers__1__amount": -45},
        {"batches__2__size": 81},
    ],
)
def test_the_past_of_a_replan_stays_as_it_was(change):
    problem = changed(PROBLEM, replan={"now": 4, "schedule": SCHEDULE})
    assert batchwright.check(problem, SCHEDULE).valid
    violations = batchwright.check(problem, changed(SCHEDULE, **change)).violations
    assert {violation.code for violation in violations} == {"past_changed"}
