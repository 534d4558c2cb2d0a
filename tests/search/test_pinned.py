"""The general constructor works around pins and receipts, wherever in time they lie."""

import json

import pytest

from tests.plants import plant_of
from tests.search.dispatching import annealed, first_decoding, two_stages
from tests.support import ROOT

FIXED = {"min_batch": 10, "max_batch": 10}


def pin(task, start):
    return {"unit": task, "task": task, "start": start, "size": 10}


def starts_of(schedule, task):
    return sorted(batch.start for batch in schedule.batches if batch.task == task)


def test_pins_on_both_sides_of_no_storage_each_get_their_partner():
    document = two_stages({"capacity": 0}, FIXED, FIXED, [])
    document["pinned"] = [pin("Make", 3), pin("Pack", 9), pin("Make", 14), pin("Pack", 20)]
    schedule = first_decoding(document)
    assert starts_of(schedule, "Make") == [3, 8, 14, 19]
    assert starts_of(schedule, "Pack") == [4, 9, 15, 20]


def test_a_running_batch_with_no_storage_goes_to_the_task_that_needs_no_changeover():
    document = two_stages({"capacity": 0}, FIXED | {"duration": 2}, FIXED, [10])
    bulk = document["tasks"][1] | {"name": "Bulk", "outputs": [{"material": "Bulk", "fraction": 1}]}
    document["tasks"].append(bulk)
    document["materials"].append({"name": "Bulk"})
    document["units"][1]["last_task"] = "Bulk"
    document["changeovers"] = [{"from": "Bulk", "to": "Pack", "duration": 3}]
    document["pinned"] = [pin("Make", -1)]
    assert starts_of(first_decoding(document), "Bulk") == [1]


def test_a_late_pin_does_not_hold_up_an_early_order():
    document = two_stages({}, FIXED, FIXED, [10])
    document["orders"][0] |= {"late_cost": 0.1}
    document["pinned"] = [pin("Make", 25)]
    assert [shipment.at <= 9 for shipment in first_decoding(document).shipments] == [True]


def test_an_order_that_ships_complete_is_made_in_time_though_stock_comes_later():
    document = two_stages({}, FIXED, FIXED, [])
    document["orders"] = [
        {"name": "O", "material": "Product", "amount": 20, "due": 9, "complete": True}
    ]
    document["receipts"] = [{"material": "Product", "amount": 20, "at": 20}]
    (shipment,) = first_decoding(document).shipments
    assert shipment.amount == 20
    assert shipment.at <= 9


def test_an_order_that_ships_complete_takes_a_pinned_batch_that_would_spoil():
    document = two_stages({}, FIXED, FIXED, [], {"shelf_life": 3})
    order = {"name": "O", "material": "Product", "amount": 20, "earliest": 5, "due": 20}
    document["orders"] = [order | {"complete": True}]
    document["pinned"] = [pin("Pack", 14)]
    assert len(starts_of(first_decoding(document), "Pack")) == 2


@pytest.mark.parametrize("batches", [2, 3])
def test_a_quality_run_that_a_pin_opens_is_completed(batches):
    document = json.loads((ROOT / "examples" / "example1.json").read_text())
    document["time"]["horizon"] = 8
    document["changeovers"][1]["quality"] = {"batches": batches}
    document["pinned"] = [
        {"unit": "Reactor", "task": task, "start": start, "size": 100}
        for start, task in enumerate(("RxA", "RxB"))
    ]
    _, verdict = annealed(plant_of(document), 200)
    assert verdict.valid
    assert len(verdict.quality_runs) == 1
