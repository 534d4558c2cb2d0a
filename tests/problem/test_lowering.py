"""Sizes, shelf life, purchases and periodic cleaning, from the document to the grid."""

from random import Random

import pytest

import batchwright
from tests.damage import damaged
from tests.plants import batch, kinds, order, plant_of, reactor, refusal, task
from tests.random_plants import random_plant
from tests.random_rules import RULES

MODE = "tasks__0__runs_on__0__"
CREW = {"resources": [{"name": "Crew", "capacity": 1}]}
CIP = {"cleanings": [{"name": "CIP", "duration": 1}]}


def mode_of(**keys):
    runs_on = [{"unit": "Reactor", "max_batch": 100, **keys}]
    return plant_of(reactor(tasks__0__runs_on=runs_on)).units["Reactor"].modes["MakeA"]


def test_each_working_time_has_its_largest_batch():
    assert mode_of(duration_per_size=0.025).lengths == ((1, 40), (2, 80), (3, 100))
    mode = mode_of(duration=0.5, duration_per_size="PT90S", min_batch=21, batch_multiple=15)
    assert (mode.min_batch, mode.max_batch, mode.duration) == (30, 90, 2)
    assert mode.lengths == ((2, 60), (3, 90))
    assert mode_of(duration=0.5, duration_per_size=0.001).lengths == ()


def test_multiples_are_taken_as_written():
    assert mode_of(duration=1, max_batch=0.3, batch_multiple=0.1).max_batch == 0.3


@pytest.mark.parametrize(("rate", "step"), [(0.08, 2), (0.03, 0.5), (0.045, 0.5)])
def test_the_automatic_step_tells_a_small_batch_from_a_full_one(rate, step):
    runs_on = [{"unit": "Reactor", "max_batch": 100, "duration_per_size": rate}]
    document = reactor(time={"horizon": 48}, tasks__0__runs_on=runs_on)
    del document["tasks"][1]
    assert batchwright.load(document).time.step == step


def test_every_new_time_rounds_to_its_safe_side_with_a_warning():
    raw = {"initial": 9, "purchase_price": 1, "lead_time": 1.2, "shelf_life": 4.7, "age": 1.8}
    document = reactor(
        materials__0={"name": "Raw", **raw, "ages": [{"amount": 4, "age": 4.2}]},
        tasks__0__outputs__0__delay=0.1,
        tasks__0__uses=[{"resource": "Crew", "amount": 1, "at": 0.9, "duration": 0.2}],
        **CREW,
    )
    plant = plant_of(document)
    material, mode = plant.materials["Raw"], plant.units["Reactor"].modes["MakeA"]
    assert (material.purchases_from, material.shelf_life) == (2, 4)
    assert material.expiring == ((0, 4), (2, 5))
    assert (mode.outputs[0].delay, mode.uses[0].at, mode.uses[0].duration) == (1, 0, 2)
    assert [warning.code for warning in batchwright.load(document).warnings] == ["rounded"] * 7


def test_order_defaults_give_priority_and_completeness_and_a_statement_stands():
    orders = [order("X", "A", 10, -1), order("Y", "A", 10, 3, priority=0, complete=False)]
    defaults = {"priority": 5, "complete": True}
    plant = plant_of(reactor(orders=orders, order_defaults=defaults, objective="lateness"))
    assert [(o.late_cost, o.complete) for o in plant.orders.values()] == [(0.5, True), (0, False)]


def test_an_overdue_cleaning_does_not_forbid_a_batch_that_is_running():
    unit = {"name": "Reactor", "count": 2}
    unit["clean_every"] = {"batches": 3, "cleaning": "CIP", "since": [7, 7]}
    plant = plant_of(reactor(units=[unit], pinned=[batch("MakeA", -1)], **CIP))
    assert plant.units["Reactor"].clean_every.since == (2, 3)


@pytest.mark.parametrize(
    ("changes", "path", "code"),
    [
        ({MODE + "duration": 0}, "/tasks/0/runs_on/0/duration", "invalid_value"),
        ({MODE + "duration": None}, "/tasks/0/runs_on/0/duration", "missing"),
        ({MODE + "batch_multiple": 101}, "/tasks/0/runs_on/0/batch_multiple", "no_multiple"),
        ({MODE + "when_closed": "paused"}, "/tasks/0/runs_on/0/when_closed", "unknown_choice"),
        ({"tasks__0__inputs__0__delay": 1}, "/tasks/0/inputs/0/delay", "delay_on_input"),
        ({**CREW, "tasks__0__uses": [{"resource": "Crew", "at": 2}]}, "/tasks/0/uses/0/at", "at_beyond_duration"),  # noqa: E501
        ({"materials__0__shelf_life": 2, "materials__0__age": 3}, "/materials/0/age", "expired"),
        ({"materials__1__ages": [{"amount": 1, "age": 0}]}, "/materials/1/ages", "above_initial"),
        ({"units__0__clean_every": {"batches": 2, "cleaning": "CIP"}}, "/units/0/clean_every/cleaning", "unknown_name"),  # noqa: E501
        ({**CIP, "units__0__clean_every": {"batches": 2, "cleaning": "CIP", "since": [0, 1]}}, "/units/0/clean_every/since", "invalid_value"),  # noqa: E501
    ],
)  # fmt: skip
def test_a_contradiction_is_refused(changes, path, code):
    assert kinds(refusal(reactor(**changes))) == [(path, code)]


@pytest.mark.parametrize("key", ["age", "lead_time", "min_purchase", "safety_stock", "safety_cost"])
def test_a_key_without_its_partner_gets_a_warning(key):
    warnings = batchwright.load(reactor(**{f"materials__0__{key}": 1})).warnings
    assert kinds(warnings) == [(f"/materials/0/{key}", "idle_key")]


def test_uses_at_different_times_do_not_add_up():
    uses = [{"resource": "Crew", "amount": 1, "at": at, "duration": 1} for at in (0, 1)]
    assert batchwright.load(reactor(tasks__0__uses=uses, **CREW)).warnings == ()


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 600), marks=pytest.mark.slow)]
)
def test_a_damaged_document_is_read_or_refused_and_never_crashes(seeds):
    read = 0
    for seed in seeds:
        try:
            plant_of(damaged(random_plant(seed, RULES), Random(seed)))
            read += 1
        except batchwright.ProblemError as error:
            assert error.errors
    assert read


def test_too_many_working_times_are_refused():
    tasks = [task(f"Make{n}", "A", duration_per_size=1000) for n in range(11)]
    assert kinds(refusal(reactor(tasks=tasks))) == [("/time/step", "limit")]
