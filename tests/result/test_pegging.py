"""Ids, pegging and labels."""

import pytest

import batchwright
from batchwright.result.saved import whole_document
from tests.plants import batch, changed, order, reactor, refusal, task
from tests.replanning.days import PLAN, PLANT, spans

TWO_STAGES = reactor(
    materials__1__initial=50,
    materials__3={"name": "Sludge"},
    units=[{"name": "Reactor"}, {"name": "Filler"}],
    tasks=[task("MakeA", "A"), task("Fill", "B", draws="A", unit="Filler")],
    tasks__0__outputs__1={"material": "Sludge", "fraction": 0.3},
    orders=[order("Early", "B", 120, 3), order("Late", "B", 40, 4)],
)
SCHEDULE = {
    "batches": [
        batch("MakeA", 0),
        batch("MakeA", 1),
        batch("Fill", 1, unit="Filler"),
        batch("Fill", 2, unit="Filler"),
    ],
    "shipments": [
        {"order": "Early", "at": 3, "amount": 120},
        {"order": "Late", "at": 4, "amount": 40},
    ],
}


def shown(document=TWO_STAGES):
    return whole_document(batchwright.load(document), SCHEDULE)


def test_batches_are_pegged_first_in_first_out_through_every_stage():
    result = shown()
    pegged = {
        row["id"]: ({each["order"]: each["share"] for each in row["orders"]}, row["fed_by"])
        for row in result["batches"]
    }
    assert pegged == {
        "B1": ({"Early": 0.6, "Late": 0.2}, []),  # half into each filling, after the initial stock
        "B2": ({"Early": 1}, ["B1"]),
        "B3": ({"Late": 0.2, "Early": 0.1}, []),
        "B4": ({"Late": 0.4, "Early": 0.2}, ["B1", "B3"]),
    }
    assert [(row["batches"], row["shipped_at"]) for row in result["orders"]] == [
        (["B1", "B2", "B3", "B4"], 3),
        (["B1", "B3", "B4"], 4),
    ]


def test_labels_and_colours_come_back():
    result = shown(
        changed(
            TWO_STAGES,
            labels={"site": "Leeds"},
            materials__2__colour="#00aa55",
            units__0__labels={"centre": "R1"},
            tasks__0__labels={"recipe": "7"},
        )
    )
    assert (result["labels"], result["materials"]) == (
        {"site": "Leeds"},
        [{"name": "B", "colour": "#00aa55"}],
    )
    assert result["units"] == [{"name": "Reactor", "labels": {"centre": "R1"}}]
    assert result["batches"][0]["labels"] == {"centre": "R1", "recipe": "7"}
    assert (
        refusal(changed(TWO_STAGES, materials__2__colour="green"))[0].path == "/materials/2/colour"
    )


def test_a_pin_with_an_id_is_that_batch_and_its_old_place_is_not_kept():
    problem = changed(PLANT, pinned=[batch("MakeA", 9, id="B4")], orders__1__late_cost=0)
    result = batchwright.replan(problem, PLAN, 1, move_cost=1000)
    assert spans(result.batches)[2:] == [("B3", 4, 6), ("B4", 9, 11)]
    assert [(row["id"], row["was"]["start"]) for row in result.changes["moved"]] == [("B4", 6)]


@pytest.mark.parametrize("ids", [[None] * 4, ["B1", "B1", 7, {"note": 1}]])
def test_rows_without_a_usable_id_get_one(ids):
    plan = {
        **PLAN,
        "batches": [row | {"id": name} for row, name in zip(PLAN["batches"], ids, strict=True)],
    }
    named = [row["id"] for row in whole_document(batchwright.load(PLANT), plan)["batches"]]
    assert named == (["B1", "B2", "7", "B3"] if ids[0] else ["B1", "B2", "B3", "B4"])
