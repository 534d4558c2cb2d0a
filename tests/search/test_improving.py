"""Which way of building gets the next turn."""

import pytest

from batchwright.schedule import Schedule
from batchwright.search import improving
from batchwright.search.method import Builder
from tests.plants import order, reactor
from tests.search.desks import StrictDesk


class GeneralWay(Builder):
    name, tailored = "general", False

    def build(self, care):
        raise TimeoutError


@pytest.mark.parametrize(("draft", "tries"), [(Schedule(), [0, 1, 2]), (None, [0])])
def test_a_tailored_way_that_falls_short_tries_again_before_a_general_one(
    monkeypatch, draft, tries
):
    cares = []

    class TailoredWay(Builder):
        name = "tailored"

        def build(self, care):
            cares.append(care)
            return draft

    monkeypatch.setattr(improving, "builders_for", lambda d: [TailoredWay(d), GeneralWay(d)])
    with pytest.raises(TimeoutError):
        improving.improve(StrictDesk(reactor(orders=[order("O", "A", 900, 3)])))
    assert cares == tries
