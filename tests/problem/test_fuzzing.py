import json
from random import Random

import pytest

import batchwright
from tests.damage import damaged
from tests.random_plants import random_plant


def is_accepted(seed):
    dice, document = Random(seed), random_plant(seed % 200)
    if seed % 3 == 0:
        document["time"] |= {"start": "2026-03-28T22:00", "zone": "Europe/Berlin", "step": None}
    if seed % 5 == 0:
        old = {"batches": [{**pin, "end": pin["start"] + 1} for pin in document["pinned"]]}
        old["cleanings"] = [{"unit": "U", "start": 1, "end": 2, "from": "A", "to": "B"}]
        old["purchases"] = [{"material": "Raw", "at": 0, "amount": 5}]
        document["replan"] = {"now": 2, "move_cost": 1, "schedule": old}
    try:
        report = batchwright.validate(damaged(document, dice)).to_dict()
    except batchwright.ProblemError as error:
        assert error.errors and all(e.code and e.message.encode() for e in error.errors)
        return False
    json.dumps(report, allow_nan=False, ensure_ascii=False).encode()
    return True


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seeds", [range(600), pytest.param(range(600, 10_000), marks=pytest.mark.slow)]
)
def test_a_damaged_problem_is_read_or_refused_and_never_crashes(seeds):
    accepted = sum(map(is_accepted, seeds))
    assert 0.05 < accepted / len(seeds) < 0.6
