"""What a small model holds, besides the batches that it may change."""

import pytest

from batchwright.schedule import Batch, Schedule
from batchwright.search.frame import scope_of, time_frame
from batchwright.search.parts import Effort, Part
from tests.plants import reactor
from tests.search.desks import StrictDesk


@pytest.mark.parametrize("left_of_the_run", [1, 2, 3])
def test_a_gap_is_filled_though_it_was_cut_through_a_quality_run(left_of_the_run):
    rule = {"from": "*", "to": "*", "duration": 9, "quality": {"batches": 3}}
    desk = StrictDesk(reactor(time__horizon=14, materials__0__initial=2000, changeovers=[rule]))
    tasks = dict.fromkeys(range(3), "MakeB")
    tasks |= dict.fromkeys(range(6, 6 + left_of_the_run), "MakeA")
    tasks |= dict.fromkeys(range(9, 12), "MakeB")
    draft = Schedule(
        tuple(Batch("Reactor", 1, task, at, at + 1, 100) for at, task in tasks.items())
    )

    part = Part(desk, scope_of(desk.plant, draft, time_frame(desk.plant, 3, 6)))
    joined = part.solve(Effort(60, diving=False)).draft()

    assert joined
    assert desk.appraise(joined)
