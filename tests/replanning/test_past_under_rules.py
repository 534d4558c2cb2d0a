"""A replan's past under lead times, waste, pauses and periodic cleaning."""

from random import Random

import pytest

import batchwright
from batchwright.replanning import replan_problem
from tests.checker.test_plant_rules import BEST, cleaned, made, moves
from tests.formulations.solving import near, optimum
from tests.plants import changed, plant_of
from tests.random_plants import random_plant, tables_of
from tests.support import instance


def replanned(name, now, **changes):
    problem = batchwright.load(changed(instance(f"rules/{name}"), **changes))
    return replan_problem(problem, BEST[name], now).document


def codes(document, schedule):
    return {violation.code for violation in batchwright.check(document, schedule).violations}


def test_what_was_ordered_stays_and_nothing_new_arrives_within_the_lead_time():
    document = replanned("purchase", 3, orders__0__amount=300, tasks__0__runs_on__0__max_batch=300)
    best = optimum(plant_of(document), "flow").schedule
    assert [(row.at, row.amount) for row in best.purchases] == [(4, 250), (7, 250)]
    for purchases in ([moves(4, 300, "Oil")], [moves(4, 250, "Oil"), moves(6, 250, "Oil")]):
        more = changed(BEST["purchase"], purchases=purchases)
        assert codes(replanned("purchase", 3), more) == {"past_changed"}


def test_what_was_thrown_away_stays_thrown_away():
    document = replanned("waste", 4, materials__0__shelf_life=50)
    assert optimum(plant_of(document), "flow").schedule.disposals == (("Gel", 3, 50),)
    assert codes(document, changed(BEST["waste"], disposals=[])) == {"past_changed"}


def test_a_batch_that_is_paused_goes_on_in_the_morning():
    best = optimum(plant_of(replanned("pause", 20, orders__0__amount=200)), "flow").schedule
    assert [(row.start, row.end) for row in best.batches] == [(8, 33), (33, 58)]


def test_the_batches_before_now_count_towards_the_next_cleaning():
    document = replanned("clean-every", 7)
    assert optimum(plant_of(document), "flow").objective == 11
    skipped = changed(BEST["clean-every"], batches=made(0, 1, 2, 5, 6, 7, 8), cleanings=cleaned(3))
    assert codes(document, skipped) == {"cleaning_overdue"}


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 80), marks=pytest.mark.slow)])
def test_with_nothing_changed_a_replan_finds_what_the_best_plan_was_worth(seeds):
    replans = 0
    for seed in seeds:
        document = random_plant(seed, rules=True)
        old = optimum(plant_of(document), "flow")
        if old.schedule is not None:
            now = Random(seed).randint(1, document["time"]["horizon"])
            document["replan"] = {"now": now, "schedule": tables_of(old.schedule)}
            assert optimum(plant_of(document), "flow").objective == near(old.objective), seed
            replans += 1
    assert replans
