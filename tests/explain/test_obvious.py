"""What `validate` finds with no solver."""

import pytest

import batchwright
from tests.plants import batch, kinds, mended, order, reactor, task
from tests.support import answers, instance

TWO_STAGES = {
    "units__1": {"name": "Dryer"},
    "tasks__1": task("MakeB", "B", draws="A", unit="Dryer", duration=2),
}
CLEANED = [{"from": "MakeA", "to": "MakeB", "duration": 1}]
CREW = {
    "resources": [{"name": "Crew", "capacity": 1}],
    "units__0__count": 2,
    "tasks__0__uses": [{"resource": "Crew", "amount": 1}],
}
A, B = batch("MakeA", 0), batch("MakeB", 1)

CAUSES = [
    ({"orders": [order("O", "B", 350, 2)]}, "/orders/0", "too_little_time", "at most 200"),
    ({"orders": [order("O", "B", 150, 2), order("P", "B", 200, 3)]}, "/orders/1", "too_little_time", "at most 150"),  # noqa: E501
    ({"orders": [order("O", "B", 350, 4)], "units__0__downtime": [{"from": 1, "to": 2}]}, "/orders/0", "too_little_time", "at most 300"),  # noqa: E501
    ({"orders": [order("O", "B", 50, 2)], **TWO_STAGES}, "/orders/0", "lead_time", "before hour 3"),
    ({"orders": [order("O", "B", 50, 2)], "frozen_until": 2}, "/orders/0", "lead_time", "before hour 3"),  # noqa: E501
    ({"orders": [order("O", "B", 90, 6)], **TWO_STAGES, "materials__0__initial": 60}, "/orders/0", "too_little_feed", "only 60 of Raw"),  # noqa: E501
    ({"orders": [order("O", "B", 50, 6)], "materials__0__initial": 0}, "/orders/0", "no_route", "nothing makes Raw"),  # noqa: E501
    ({"orders": [order("O", "B", 50, 6)], "tasks__1__runs_on": []}, "/orders/0", "no_route", "nothing makes B"),  # noqa: E501
    ({"materials__1__final_min": 700}, "/materials/1/final_min", "too_little_time", "at most 600"),
    ({"materials__1__minimum": 5}, "/materials/1/minimum", "below_minimum", "starts at 0"),
    ({"materials__1__final_min": 50, "materials__1__capacity": 40}, "/materials/1/final_min", "stock_limits", "storage for 40"),  # noqa: E501
    ({"materials__1__initial": 50, "materials__1__capacity": 40}, "/materials/1/capacity", "above_capacity", "to 50"),  # noqa: E501
    ({"pinned": [B], "units__0__downtime": [{"from": 0, "to": 3}]}, "/pinned/0", "pin_in_downtime", "at hour 3"),  # noqa: E501
    ({"pinned": [A, dict(A)]}, "/pinned/1", "pins_overlap", "Pin it at hour 1"),
    ({"pinned": [batch("MakeA", 6)]}, "/pinned/0", "pin_after_horizon", "Pin it at hour 5"),
    ({"pinned": [batch("MakeA", 0, 120)]}, "/pinned/0", "pin_size", "with size 100"),
    ({"pinned": [A, B], "changeovers": CLEANED}, "/pinned/1", "pin_change", "cleaning of 1 hour"),
    ({"pinned": [A, A | {"copy": 2}], **CREW}, "/pinned/1", "pin_resource", "1 of Crew"),
    ({"pinned": [A], "materials__0__initial": 60}, "/pinned/0", "too_little_feed", "at most 60"),
]  # fmt: skip


@pytest.mark.parametrize(("changes", "path", "code", "words"), CAUSES)
def test_a_cheap_cause_is_found_and_its_change_gives_a_schedule(changes, path, code, words):
    document = reactor(**changes)
    validation = batchwright.validate(document)
    assert kinds(validation.conflicts) == [(path, code)] and not validation.valid
    (conflict,) = validation.to_dict()["conflicts"]
    assert words in conflict["message"]
    for way in (conflict["change"], *conflict["alternatives"]):
        assert batchwright.solve(mended(document, way)).status == "optimal"


def test_the_message_says_what_why_and_the_ways_out():
    (conflict,) = batchwright.validate(reactor(orders=[order("SO-7", "B", 350, 2)])).conflicts
    assert conflict.message == (
        "Order SO-7 needs 350 of B by hour 2, but at most 200 can be there by then: Reactor cannot "
        "make more in that time. Lower order SO-7 to 200; or let order SO-7 ship until hour 4. "
        "That may not be enough, as other causes have not been ruled out."
    )


def test_several_removals_apply_one_after_the_other():
    document = reactor(materials__0__initial=150, pinned=[batch("MakeA", n) for n in range(4)])
    changes = [entry["change"] for entry in batchwright.validate(document).to_dict()["conflicts"]]
    assert mended(document, *changes)["pinned"] == [batch("MakeA", 0)]


def test_a_change_of_time_keeps_the_automatic_step():
    document = reactor(time={"horizon": 6}, orders=[order("O", "B", 150, 1.5)])
    (conflict,) = batchwright.validate(document).to_dict()["conflicts"]
    assert batchwright.load(mended(document, *conflict["alternatives"])).time.step == 0.5


def test_a_catalyst_that_a_batch_lends_itself_is_no_missing_route():
    document = reactor(
        materials__3={"name": "Catalyst"},
        tasks__0__inputs__1={"material": "Catalyst", "amount": 1, "at": 1},
        tasks__0__outputs__1={"material": "Catalyst", "amount": 1, "at": 0},
        orders=[order("O", "A", 100, 1)],
    )
    assert batchwright.validate(document).valid


def test_no_instance_with_an_optimum_is_called_infeasible():
    feasible = [
        name for name, answer in answers("small").items() if "infeasible" not in str(answer)
    ]
    assert len(feasible) > 50
    assert [name for name in feasible if not batchwright.validate(instance(name)).valid] == []
