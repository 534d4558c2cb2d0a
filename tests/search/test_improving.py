"""Which constructor gets the next turn."""

import math

import pytest

from batchwright.schedule import Schedule
from batchwright.search import improving
from batchwright.search.construct.constructor import Constructor
from batchwright.search.context import Solution
from batchwright.search.dispatch.constructor import Dispatch
from batchwright.search.reward import Reward
from batchwright.search.statistics import HeuristicStatistics
from tests.plants import order, reactor
from tests.search.contexts import StrictContext


class General(Constructor):
    name, specialist = "general", False

    def build(self, effort):
        raise TimeoutError


@pytest.mark.parametrize(("draft", "tries"), [(Schedule(), [0, 1, 2]), (None, [0])])
def test_a_specialist_that_falls_short_tries_again_before_a_general_constructor(
    monkeypatch, draft, tries
):
    efforts = []

    class Specialist(Constructor):
        name = "tailored"

        def build(self, effort):
            efforts.append(effort)
            return draft

    monkeypatch.setattr(improving, "constructors_for", lambda d: [Specialist(d), General(d)])
    with pytest.raises(TimeoutError):
        improving.improve(StrictContext(reactor(orders=[order("O", "A", 900, 3)])))
    assert efforts == tries


def test_without_a_schedule_an_anytime_constructor_has_the_longer_turns():
    context = StrictContext(reactor())
    annealing = HeuristicStatistics(Dispatch(context), seconds=1.25)
    other = HeuristicStatistics(General(context), seconds=1.0)
    assert annealing.spent_in_vain() < other.spent_in_vain()
    annealing.seconds *= 5
    assert annealing.spent_in_vain() > other.spent_in_vain()


@pytest.mark.parametrize(("bound", "due"), [(-101, False), (-500, True), (-math.inf, True)])
def test_the_annealing_waits_only_for_a_specialist_that_came_near_the_bound(bound, due):
    context = StrictContext(reactor())
    context.incumbent, context.bound = Solution(Schedule(), -100), bound
    assert HeuristicStatistics(Dispatch(context)).is_due(Reward(), left=60) == due
