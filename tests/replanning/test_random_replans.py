import pytest

import batchwright
from tests.formulations.solving import near, optimum
from tests.plants import mended, plant_of
from tests.random_plants import random_plant, random_replan


@pytest.mark.parametrize(
    ("seeds", "rules"),
    [
        (range(10), ()),
        pytest.param(range(10, 120), (), marks=pytest.mark.slow),
        pytest.param(range(30), True, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_a_disturbed_plant_is_replanned_or_the_result_says_why_not(seeds, rules):
    replanned = 0
    for seed in seeds:
        old = optimum(plant_of(random_plant(seed, rules)), "flow").schedule
        if old is None:
            continue
        document = random_replan(random_plant(seed, rules), old, seed)
        best = optimum(plant_of(document), "flow").objective
        result = batchwright.solve(document, gap=0).to_dict()
        assert result["objective"] == near(best), seed
        assert "not_explained" not in [warning["code"] for warning in result["warnings"]], seed
        if best is None:
            conflicts = result["conflicts"]
            if not any(entry["path"].startswith("/replan") for entry in conflicts):
                better = mended(document, *(entry["change"] for entry in conflicts))
                assert optimum(plant_of(better), "flow").schedule is not None, seed
            continue
        replanned += 1
        assert batchwright.check(document, result).valid, seed
        assert all("reason" in row for row in result["orders"] if row["short"] or row["late_by"])
        changes, now = result["changes"], document["replan"]["now"]
        stayed = changes["kept"] + len(changes["moved"])
        assert stayed + len(changes["dropped"]) == sum(b.start >= now for b in old.batches)
        assert stayed + len(changes["added"]) == sum(b["start"] >= now for b in result["batches"])
    assert replanned
