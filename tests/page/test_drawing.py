"""Charts lay batches out from the plant's timings. The checker, which does not, must agree."""

import pytest

import batchwright
from batchwright.page.drawing import drawable
from batchwright.plant.build import shown_plant
from tests.page.plans import CREAM, checked, creamery
from tests.random_plants import random_plant


def test_a_batch_that_is_reported_to_end_late_overruns_and_does_not_wait():
    problem, result = checked(creamery(), CREAM)
    packing = result["batches"][1]
    packing["end"] += 1  # which it may wait

    def parts():
        drawn = drawable(shown_plant(problem), problem.time, result)["batches"][1]
        return drawn.get("done"), drawn.get("overruns_from"), drawn["arrivals"]

    assert parts() == (28, None, [("Pots", 32)])
    result["actuals"] = {"batches": [{"id": packing["id"], "end": 29}]}
    assert parts() == (None, 28, [("Pots", 32)])


@pytest.mark.slow
def test_loads_pauses_and_waiting_are_the_checkers():
    plants = (random_plant(seed, rules=True) for seed in range(10))
    results = [batchwright.solve(plant, time_limit=3, threads=1) for plant in plants]
    planned = [result for result in results if result.verdict]
    assert len(planned) >= 4
    for result in planned:
        assert_agreement(result)


def assert_agreement(result):
    problem, step = result.problem, result.plant.step
    drawn = drawable(shown_plant(problem), problem.time, result.to_dict())
    for name, load in result.verdict.loads.items():
        assert drawn["loads"][name] == pytest.approx(list(load), abs=1e-6)
    works = {(work.unit, work.copy, work.start, work.end): work for work in result.verdict.works}
    for row in drawn["batches"]:
        work = works[row["unit"], row["copy"], round(row["start"] / step), round(row["end"] / step)]
        paused = sum(end - start for start, end in row.get("pauses", ()))
        waited = row["end"] - row.get("done", row["end"])
        assert (paused, waited) == pytest.approx((step * len(work.paused), step * work.waited))
