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


def test_an_anytime_constructor_has_longer_rounds_before_the_last_resort(monkeypatch):
    efforts = []

    class Anytime(Constructor):
        name, specialist, anytime = "rounds", False, True

        def build(self, effort):
            efforts.append(effort)

    monkeypatch.setattr(improving, "constructors_for", lambda d: [Anytime(d), General(d)])
    with pytest.raises(TimeoutError):
        improving.improve(StrictContext(reactor(orders=[order("O", "A", 900, 3)])))
    assert efforts == [0, 1, 2]


@pytest.mark.parametrize(("bound", "due"), [(-101, False), (-500, True), (-math.inf, True)])
def test_the_annealing_waits_only_for_a_specialist_that_came_near_the_bound(bound, due):
    context = StrictContext(reactor())
    context.incumbent, context.bound = Solution(Schedule(), -100), bound
    assert HeuristicStatistics(Dispatch(context)).is_due(Reward(), left=60) == due
