"""What a small model holds, besides the batches that it may change."""

import pytest

from batchwright.schedule import Batch, CleaningRun, Schedule
from batchwright.search.lns.neighbourhood import time_window
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from tests.plants import order, reactor
from tests.search.contexts import StrictContext


@pytest.mark.parametrize("left_of_the_run", [1, 2, 3])
def test_a_gap_is_filled_though_it_was_cut_through_a_quality_run(left_of_the_run):
    rule = {"from": "*", "to": "*", "duration": 9, "quality": {"batches": 3}}
    context = StrictContext(
        reactor(time__horizon=14, materials__0__initial=2000, changeovers=[rule])
    )
    tasks = dict.fromkeys(range(3), "MakeB")
    tasks |= dict.fromkeys(range(6, 6 + left_of_the_run), "MakeA")
    tasks |= dict.fromkeys(range(9, 12), "MakeB")
    draft = Schedule(
        tuple(Batch("Reactor", 1, task, at, at + 1, 100) for at, task in tasks.items())
    )

    submip = SubMIP(context, scope_of(context.plant, draft, time_window(context.plant, 3, 6)))
    joined = submip.solve(SolveLimits(60, diving=False)).draft()

    assert joined
    assert context.evaluate(joined)


def test_the_gap_that_a_window_leaves_in_the_fixed_part_is_no_quality_run():
    # B follows a cleaning, so none of it is held, and each batch must ship as it ends.
    document = reactor(
        time__horizon=8,
        materials__2__capacity=0,
        changeovers=[
            {"from": "MakeA", "to": "MakeB", "duration": 1, "quality": {"batches": 2, "hold": True}}
        ],
        orders=[order(f"O{due}", "B", 10, due) for due in (4, 5, 6, 7)],
    )
    context = StrictContext(document)
    batches = [Batch("Reactor", 1, "MakeB", start, start + 1, 10) for start in (3, 4, 5, 6)]
    schedule = Schedule(
        (Batch("Reactor", 1, "MakeA", 0, 1, 10), *batches),
        (CleaningRun("Reactor", 1, "MakeA", "MakeB", None, 2, 3),),
    )
    scope = scope_of(context.plant, schedule, time_window(context.plant, 1, 2))
    assert SubMIP(context, scope).solve(SolveLimits(10)).solution("a window")
