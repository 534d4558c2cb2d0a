"""A task that can never run, or only now and then, is told by its plain cause."""

import pytest

import batchwright
from tests.explain.dairy import crew, dairy
from tests.plants import mended, order

YOGURT = [order("Y", "Yogurt", 300, 8)]
AFTER_KEFIR = {"units__0__last_task": "MakeKefir"}
CAUSES = [
    ({"tasks__0__uses": crew(3)}, "MakeYogurt needs 3 of Crew, whose capacity is at most 2"),
    ({**AFTER_KEFIR, "materials__1__initial": 0}, "draws 10 of Caustic, and the plant has none"),
    ({**AFTER_KEFIR, "cleanings__0__uses": crew(3)}, "CIP, which needs 3 of Crew"),
    (
        {**AFTER_KEFIR, "changeovers__0": {"from": "*", "to": "*", "forbidden": True}},
        "the change from MakeKefir to MakeYogurt on Vat is forbidden",
    ),
    (
        {"resources__0__periods": [{"from": 3, "to": 8, "capacity": 0}]},
        "MakeYogurt needs 1 of Crew, and at times there is less",
    ),
    ({"tasks__0__runs_on__0__duration": 9}, "MakeYogurt takes 9 hours on Vat"),
]


@pytest.mark.parametrize(("changes", "words"), CAUSES)
def test_validate_names_the_cause_and_each_way_out_of_a_solve_works(changes, words):
    document = dairy(orders=YOGURT, **changes)
    (plain,) = batchwright.validate(document).conflicts
    assert words in plain.message
    (conflict,) = batchwright.solve(document, time_limit=600).to_dict()["conflicts"]
    for way in (conflict["change"], *conflict["alternatives"]):
        assert batchwright.solve(mended(document, way)).status == "optimal"


def test_a_larger_crew_is_offered():
    document = dairy(orders=YOGURT, tasks__0__uses=crew(3))
    (conflict,) = batchwright.solve(document, time_limit=600).conflicts
    assert "raise the capacity of Crew to 3" in [way.message for way in conflict.alternatives]


def test_a_task_that_a_detour_leads_to_is_not_barred():
    document = dairy(
        orders=YOGURT,
        **AFTER_KEFIR,
        tasks__2__runs_on__0__unit="Vat",
        changeovers=[{"from": "MakeKefir", "to": "MakeYogurt", "forbidden": True}],
    )
    assert batchwright.validate(document).valid
    assert batchwright.solve(document).status == "optimal"
