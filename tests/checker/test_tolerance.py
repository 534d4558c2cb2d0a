"""Each material is held to its own magnitude."""

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.plant.build import build_plant
from batchwright.schedule import Batch, Schedule, Shipment
from tests.support import trouble


def problem(name):
    return batchwright.load(trouble(name))


def batch(unit, task, start, length, size):
    return {"unit": unit, "task": task, "start": start, "end": start + length, "size": size}


def test_a_dose_of_half_a_microgram_cannot_be_left_out():
    result = {
        "batches": [batch("M", "t", 2, 1, 2000)],
        "shipments": [{"order": "a", "at": 4, "amount": 2000}],
    }
    (violation,) = batchwright.check(problem("tablets-without-active"), result).violations
    assert violation.code == "stock_too_low" and "falls to -5e-07" in violation.message
    result["batches"].append(batch("R", "syn", 0, 2, 5e-7))
    assert batchwright.check(problem("tablets-without-active"), result).valid


def test_a_search_is_held_to_the_last_digit_and_a_stored_result_to_a_millionth():
    """Format 1 has results that ship 2,000.001 from two batches of 1,000."""
    dust = problem("dust-cbc")
    stored = {
        "batches": [batch("Pan", "Make", start, 1, 1000) for start in (0, 1)],
        "shipments": [{"order": "A", "at": 6, "amount": 2000.001}],
    }
    assert batchwright.check(dust, stored).valid
    batches = tuple(Batch("Pan", 1, "Make", start, start + 1, 1000) for start in (0, 1))
    found = Schedule(batches, shipments=(Shipment("A", 6, 2000.001),))
    assert [v.code for v in replay(build_plant(dust), found).violations] == ["stock_too_low"]


def test_a_stored_result_keeps_its_solvers_rounding_of_a_small_material():
    stored = {"batches": [batch("Press", "Press", t, 1, size) for t, size in enumerate((1e6, 5e5))]}
    stored["batches"][1]["size"] += 100  # 1e-7 too much of the active
    assert batchwright.check(problem("microgram"), stored).valid
    stored["batches"][1]["size"] += 10_000
    assert not batchwright.check(problem("microgram"), stored).valid


def test_magnitudes_follow_an_order_upstream():
    magnitudes = build_plant(problem("tablets-without-active")).magnitudes
    assert magnitudes.materials == pytest.approx({"Tab": 2000, "API": 5e-7})
    assert magnitudes.sizes == pytest.approx({"t": 2000, "syn": 5e-7})
