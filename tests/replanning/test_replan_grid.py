"""A replan's grid carries the past and meets `now`, and what has shipped stands."""

import random
from fractions import Fraction

import pytest

import batchwright
from batchwright.replanning import replan_problem
from tests.plants import batch, changed, order, reactor, task
from tests.support import trouble


@pytest.mark.parametrize(
    ("name", "now", "value"),
    [("odd", "2027-03-01T10:07", 1), ("now", 0.5, 60), ("postpone", 4, 20)],
)
def test_a_replan_is_right_and_passes_the_check_of_its_own_file(name, now, value, tmp_path):
    before, after = (trouble(f"replan-{name}-{when}") for when in ("before", "after"))
    result = batchwright.replan(after, batchwright.solve(before), now)
    assert (result.status, result.objective) == ("optimal", value)
    batchwright.save(result, tmp_path / "new.xlsx")
    for saved in (result, tmp_path / "new.xlsx"):
        check = batchwright.check(after, saved)
        assert (check.violations, check.objective) == ((), value)


@pytest.mark.parametrize("options", [{}, {"framework": "rtn"}, {"framework": "uopss"}])
def test_the_rest_of_a_postponed_order_waits_for_its_new_date(options):
    problem = reactor(materials__1__holding_cost=1, orders=[order("O", "A", 200, 6)])
    old = {"batches": [batch("MakeA", 0)], "shipments": [{"order": "O", "at": 1, "amount": 100}]}
    result = batchwright.replan(problem, old, 2, **options)
    assert [(row["at"], row["amount"]) for row in result.shipments] == [(1, 100), (6, 100)]


@pytest.mark.parametrize("seed", range(60))
def test_any_step_that_made_the_past_is_carried(seed):
    roll = random.Random(seed)
    horizon, minutes = roll.choice([24, 168, 336]), roll.choice([20, 45, 47, 60, 70, 480])
    problem = reactor(
        time={"horizon": horizon, "step": roll.choice([None, None, "PT5M", "PT30M", 1])},
        tasks=[task("MakeA", "A", duration=f"PT{minutes}M"), task("MakeB", "B", duration=8)],
    )
    time = batchwright.load(problem).time
    first, length = roll.randint(0, 1), time.up(Fraction(minutes, 60))
    points = [first + n * length for n in range(2)]
    old = {"batches": [batch("MakeA", time.at(p), end=time.at(p + length)) for p in points]}
    now = f"PT{roll.randint(8 * 3600 + 1, 20 * 3600)}S"
    broken = changed(problem, time__step=None, units__0__downtime=[{"from": now, "to": 22}])
    replan = replan_problem(batchwright.load(broken), old, now)
    assert batchwright.check(replan, old).violations == () or minutes == 480
    delay = -replan.replan.now % replan.time.step
    was_rounded = length * time.step != Fraction(minutes, 60)
    assert delay <= max(Fraction(1, 4), time.step * was_rounded)
