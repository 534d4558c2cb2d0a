"""Finishing under calendars, shelf life, lead times and periodic cleaning."""

import math
from dataclasses import replace
from random import Random

import pytest

from batchwright.checker import replay
from batchwright.finishing import finish
from batchwright.finishing.judge import Judge
from batchwright.finishing.left_shift import LeftShift
from batchwright.finishing.prompt_shipping import ship_promptly
from batchwright.plant.timing import timings
from batchwright.schedule import Batch, CleaningRun, Disposal, Purchase, Schedule
from tests.finishing.test_finishing import LONG, finished, opened, starts
from tests.plants import batch, changed, order, plant_of
from tests.random_plants import random_plant
from tests.support import instance

MODE = "tasks__0__runs_on__0__"


def spans(*arguments, **tables):
    return [(row.start, row.end) for row in finished(*arguments, **tables).batches]


def in_pan(*times, size=100):
    return [batch("Make", start, size, "Pan") for start in times]


def shifts(name, **changes):
    return changed(instance(f"rules/{name}"), orders=[], **changes)


def test_a_batch_moves_only_into_open_time():
    assert starts(shifts("calendar"), in_pan(78, 82, 86, 101, 105)) == [6, 10, 14, 18, 77]
    assert starts(shifts("run-on"), in_pan(38, 57)) == [8, 32]


def test_a_batch_that_pauses_is_laid_out_anew():
    problem = shifts("pause", **{MODE + "duration": 5})
    assert spans(problem, in_pan(14, 38)) == [(8, 13), (13, 35)]


def test_a_small_batch_works_no_longer_than_it_needs():
    problem = shifts("duration-per-size")
    assert spans(problem, [{**in_pan(2, size=100)[0], "end": 6}]) == [(0, 4)]


def test_a_batch_is_made_no_sooner_than_it_keeps():
    problem = changed(LONG, materials__1__shelf_life=3, orders=[order("O", "A", 100, 10)])
    shipments = [{"order": "O", "at": 10, "amount": 100}]
    assert starts(problem, [batch("MakeA", 9)], shipments=shipments) == [6]


def test_a_least_purchase_moves_whole_and_not_before_its_lead_time():
    purchases = [{"material": "Oil", "at": 7, "amount": 250}]
    tidy = finished(shifts("purchase"), in_pan(7, 9), purchases=purchases)
    assert ([row.start for row in tidy.batches], tidy.purchases) == ([4, 6], (("Oil", 4, 250),))


def test_nothing_is_bought_or_thrown_away_for_nothing():
    oil = {"materials__1__shelf_life": 2, "materials__1__waste_cost": 0, "objective": "makespan"}
    purchases = [{"material": "Oil", "at": at, "amount": 900} for at in (4, 9)]
    disposals = [{"material": "Oil", "at": at, "amount": 800 + 100 * (at > 6)} for at in (5, 10)]
    tidy = finished(shifts("purchase", **oil), in_pan(4), purchases=purchases, disposals=disposals)
    assert (tidy.purchases, tidy.disposals) == ((("Oil", 4, 250),), (("Oil", 6, 150),))


def test_a_batch_that_is_made_only_to_be_thrown_away_goes_with_its_purchase():
    problem = changed(
        LONG,
        materials__0={"name": "Raw", "purchase_price": 0},
        materials__1={"name": "A", "shelf_life": 1, "waste_cost": 0},
        orders=[order("O", "A", 100, 1)],
    )
    tidy = finished(
        problem,
        [batch("MakeA", 0), batch("MakeA", 5)],
        shipments=[{"order": "O", "at": 1, "amount": 100}],
        purchases=[{"material": "Raw", "at": at, "amount": 100} for at in (0, 5)],
        disposals=[{"material": "A", "at": 7, "amount": 100}],
    )
    assert (len(tidy.batches), tidy.purchases, tidy.disposals) == (1, (("Raw", 0, 100),), ())


def test_only_the_periodic_cleanings_that_are_needed_stay():
    cleanings = [{"unit": "Pan", "cleaning": "CIP", "start": start} for start in (0, 3, 7, 11)]
    tidy = finished(shifts("clean-every"), in_pan(2, 5, 6, 9), cleanings=cleanings)
    assert [row.start for row in (*tidy.batches, *tidy.cleanings)] == [0, 1, 2, 5, 3]


def test_an_order_that_ships_complete_is_brought_forward_whole():
    late = order("O", "A", 200, 1, late_cost=0, complete=True)
    tables = {"shipments": [{"order": "O", "at": 9, "amount": 200}]}
    tables["batches"] = [batch("MakeA", 0), batch("MakeA", 3)]
    plant, schedule = opened(changed(LONG, orders=[late]), tables)
    assert ship_promptly(plant, schedule, replay(plant, schedule))[0].shipments == (("O", 4, 200),)


def scattered(plant, dice):
    """A valid schedule, if the empty one is, made by keeping random additions that are valid."""
    schedule = Schedule()
    for _ in range(30):
        mode = dice.choice(plant.modes)
        unit, start = plant.units[mode.unit], dice.randrange(plant.periods)
        copy, more = dice.randint(1, unit.count), {}
        if unit.clean_every and dice.random() < 0.3:
            way = unit.clean_every.cleaning
            run = CleaningRun(unit.name, copy, "", "", way.name, start, start + way.duration)
            more["cleanings"] = [run]
        elif ways := list(timings(unit, mode, start, plant.periods)):
            timing = dice.choice(ways)
            size = dice.choice([mode.min_batch, timing.max_batch])
            more["batches"] = [Batch(unit.name, copy, mode.task, start, timing.end, size)]
            more["purchases"] = [
                Purchase(material.name, at, max(flow.fraction * size, material.min_purchase))
                for flow, at in timing.draws()
                if (material := plant.materials[flow.material]).purchase_price is not None
            ]
            more["disposals"] = [
                Disposal(flow.material, min(at + 1, plant.periods), flow.fraction * size)
                for flow, at in timing.deliveries()
                if plant.materials[flow.material].waste_cost is not None and dice.random() < 0.5
            ]
        larger = replace(schedule, **{key: (*getattr(schedule, key), *more[key]) for key in more})
        if replay(plant, larger).valid:
            schedule = larger
    return schedule


@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 250), marks=pytest.mark.slow)])
def test_under_any_rules_the_profiles_agree_with_the_checker(seeds):
    moved = 0
    for seed in seeds:
        document = changed(random_plant(seed, rules=True), orders=[], pinned=[], objective="cost")
        plant = plant_of(changed(document, time__horizon=12))
        judge = Judge(plant, scattered(plant, Random(seed)))
        if judge.verdict.valid:
            assert replay(plant, finish(plant, judge.schedule, math.inf)).valid, seed
            shift = LeftShift(judge, move_by_move=False)
            moved += shift.run(math.inf)
            assert judge.accepts(shift.activities.schedule()), seed
    assert moved
