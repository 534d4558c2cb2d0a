"""What a small model holds, besides the batches that it may change."""

import pytest

from batchwright.schedule import Batch, Schedule
from batchwright.search.lns.neighbourhood import scope_of, time_window
from batchwright.search.lns.submip import SolveLimits, SubMIP
from tests.plants import reactor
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
