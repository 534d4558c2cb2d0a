"""A change is offered as enough only if a schedule was found with it."""

import pytest

import batchwright
from batchwright.explain.conflicts import ConflictSearch
from batchwright.explain.oracle import Undecided
from tests.explain.dairy import dairy
from tests.plants import batch, mended, order

TOO_MUCH = order("Y", "Yogurt", 600, 8)  # the Vat makes 400 by then
# Beside that order, each has a fault that shows only to a solver.
TWO_FAULTS = {
    "one crew": dairy(resources__0__capacity=1, orders=[TOO_MUCH, order("B", "Butter", 200, 4)]),
    "a cleaning first": dairy(units__0__last_task="MakeKefir", orders=[TOO_MUCH]),
    "no storage": dairy(
        materials__4__capacity=30, pinned=[batch("MakeButter", 0, unit="Churn")], orders=[TOO_MUCH]
    ),
    "milk left over": dairy(materials__0__final_max=0, orders=[TOO_MUCH]),
}


def after(document, conflicts):
    changes = [entry.change.to_dict() for entry in conflicts if entry.change]
    return batchwright.solve(mended(document, *changes)).status


@pytest.mark.parametrize("name", TWO_FAULTS)
def test_validate_warns_that_its_change_may_not_do_and_a_solve_gives_changes_that_do(name):
    document = TWO_FAULTS[name]
    (plain,) = batchwright.validate(document).conflicts
    assert "Lower order Y to 400" in plain.message and "may not be enough" in plain.message
    assert after(document, [plain]) == "infeasible"

    conflicts = batchwright.solve(document, time_limit=600).conflicts
    assert not any("may not be enough" in entry.message for entry in conflicts)
    assert after(document, conflicts) == "optimal"


def test_each_of_several_changes_says_that_there_are_others():
    conflicts = batchwright.solve(TWO_FAULTS["no storage"], time_limit=600).conflicts
    assert sum("one of 2 changes" in entry.message for entry in conflicts) == 2


def test_a_change_found_before_the_time_ran_out_is_not_offered_as_enough(monkeypatch):
    plant = ConflictSearch._plant

    def until_the_first_change(search):
        if search.changed:
            raise Undecided
        return plant(search)

    monkeypatch.setattr(ConflictSearch, "_plant", until_the_first_change)
    document = dairy(materials__0__final_max=0)
    (conflict,) = batchwright.solve(document, time_limit=600).conflicts
    assert conflict.change and "may not be enough" in conflict.message
