import math
from dataclasses import replace

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.finishing import finish
from batchwright.finishing.judge import Judge
from batchwright.finishing.left_shift import LeftShift
from batchwright.plant.build import build_plant
from batchwright.replanning import replan_problem
from batchwright.result.reading import read_schedule
from benchmarks.planted import planted
from tests.plants import batch, changed, order, reactor, task
from tests.support import trouble

LONG = reactor(time__horizon=12)
CHANGE = {"from": "MakeA", "to": "MakeB"}
LINE = changed(
    LONG,
    materials__1__capacity=0,
    units__1={"name": "Filler", "downtime": [{"from": 0, "to": 3}]},
    tasks__1=task("MakeB", "B", draws="A", unit="Filler"),
)
HANDOVER = [batch("MakeA", 7), batch("MakeB", 8, unit="Filler")]


def opened(problem, document):
    problem = batchwright.load(problem)
    plant = build_plant(problem)
    schedule = read_schedule(problem, plant, document)
    assert replay(plant, schedule).violations == ()
    return plant, schedule


def finished(problem, batches, seconds=math.inf, **tables):
    plant, schedule = opened(problem, {"batches": batches, **tables})
    tidy = finish(plant, schedule, seconds)
    assert replay(plant, tidy).violations == ()
    return tidy


def starts(*arguments, **tables):
    return [row.start for row in finished(*arguments, **tables).batches]


def cleaning(start):
    return {"unit": "Reactor", "start": start}


@pytest.mark.parametrize("options", [{}, {"search": "exact"}, {"solver": "cbc"}])
def test_a_solve_lists_no_empty_batch_and_does_not_wait(options):
    drift, empty = (batchwright.solve(trouble(n), **options) for n in ("idle-drift", "empty-batch"))
    assert [row["start"] for row in drift.batches] == [4, 5]
    assert [row["size"] for row in empty.batches] == [100] * 4
    assert (drift.status, empty.status) == ("optimal", "optimal")


def test_what_gains_by_waiting_waits():
    assert starts(changed(LONG, materials__1__holding_cost=1), [batch("MakeA", 7)]) == [7]
    power = {"name": "Power", "price": 1, "periods": [{"from": 0, "to": 4, "price": 9}]}
    problem = changed(LONG, resources=[power], tasks__0__uses=[{"resource": "Power", "amount": 1}])
    assert starts(problem, [batch("MakeA", 7)]) == [4]


def test_a_batch_waits_for_its_feed_and_its_crew():
    receipts = [{"material": "Raw", "amount": 100, "at": 3}]
    assert starts(changed(LONG, materials__0__initial=0, receipts=receipts), HANDOVER[:1]) == [3]
    crew = {"name": "Crew", "capacity": 1, "periods": [{"from": 0, "to": 5, "capacity": 0}]}
    problem = changed(LONG, resources=[crew], tasks__0__uses=[{"resource": "Crew", "amount": 1}])
    assert starts(problem, HANDOVER[:1]) == [5]


def test_a_batch_passes_a_pin_and_takes_a_free_copy():
    problem = changed(LONG, pinned=[batch("MakeA", 5)], frozen_until=1, units__0__count=2)
    assert starts(problem, [batch("MakeA", start) for start in (5, 8, 9)]) == [5, 1, 1]


def test_purchases_follow_their_batch():
    problem = changed(LONG, materials__0={"name": "Raw", "capacity": 0, "purchase_price": 1})
    tidy = finished(problem, HANDOVER[:1], purchases=[{"material": "Raw", "at": 7, "amount": 100}])
    assert tidy.purchases == (("Raw", 0, 100),)


@pytest.mark.parametrize("link", [{"capacity": 0}, {"holding_cost": 1}])
def test_batches_that_hand_over_move_together(link):
    assert starts(changed(LINE, materials__1={"name": "A", **link}), HANDOVER) == [2, 3]


def test_a_batch_waits_in_its_unit_only_until_it_can_hand_over():
    problem = changed(LINE, tasks__0__runs_on__0__max_wait=9)
    tidy = finished(problem, [batch("MakeA", 0, end=8), HANDOVER[1]])
    assert [(row.start, row.end) for row in tidy.batches] == [(0, 3), (3, 4)]
    stored = changed(problem, materials__1__capacity=100)
    assert finished(stored, [batch("MakeA", 0, end=8)]).batches[0].end == 1


def test_transfers_follow_their_batch():
    tank = {"name": "T", "capacity": 100, "materials": ["A"], "fed_by": ["Reactor"]}
    transfers = [
        {"tank": "T", "material": "A", "at": 8, "amount": 100, "unit": "Reactor"},
        {"tank": "T", "material": "A", "at": 10, "amount": -100},
    ]
    batches = [batch("MakeA", 7), batch("MakeB", 10, unit="Filler")]
    tidy = finished(changed(LINE, tanks=[tank]), batches, transfers=transfers)
    assert [(row.at, row.amount) for row in tidy.transfers] == [(1, 100), (3, -100)]


def test_cleanings_and_quality_runs_keep_their_place_in_the_sequence():
    problem = changed(LONG, changeovers=[{**CHANGE, "duration": 2, "quality": {"batches": 2}}])
    assert starts(problem, [batch("MakeA", 2), batch("MakeB", 9)], cleanings=[cleaning(5)]) == [
        0,
        3,
    ]
    assert starts(problem, [batch("MakeA", 2), batch("MakeB", 8), batch("MakeB", 9)]) == [0, 1, 2]


@pytest.mark.parametrize(("move_cost", "expected"), [(0, [1, 3, 4]), (1, [1, 8, 3])])
def test_the_past_stays_and_so_does_what_costs_to_move(move_cost, expected):
    old = [batch("MakeA", 1), batch("MakeA", 8)]
    problem = replan_problem(batchwright.load(LONG), {"batches": old}, 3, move_cost)
    assert starts(problem, [*old, batch("MakeA", 10)]) == expected


def test_an_empty_batch_goes_with_its_cleaning_unless_it_is_needed():
    loose = changed(LONG, tasks=[task(f"Make{name}", name, min_batch=0) for name in "AB"])
    batches = [batch("MakeA", 0), batch("MakeB", 3, size=0), batch("MakeA", 4)]
    problem = changed(loose, changeovers=[{**CHANGE, "duration": 2}])
    tidy = finished(problem, batches, cleanings=[cleaning(1)])
    assert ([row.start for row in tidy.batches], tidy.cleanings) == ([0, 1], ())
    bridge = changed(loose, changeovers=[{"from": "MakeA", "to": "MakeA", "forbidden": True}])
    assert starts(bridge, batches) == [0, 1, 2]
    by_the_batch = changed(
        loose,
        tasks__1__outputs=[{"material": "B", "amount": 1}],
        orders=[order("O", "B", 1, 12)],
    )
    shipments = [{"order": "O", "at": 12, "amount": 1}]
    spare = [*batches, batch("MakeB", 6, size=0)]
    assert len(starts(by_the_batch, spare, shipments=shipments)) == 3


def test_with_no_time_the_schedule_stays_as_it_is():
    assert starts(LONG, [batch("MakeA", 7)], 0) == [7]


def test_a_rule_that_only_the_checker_knows_is_kept(monkeypatch):
    def stricter(plant, schedule):
        verdict = replay(plant, schedule)
        early = any(row.task == "MakeB" and row.start < 9 for row in schedule.batches)
        return replace(verdict, violations=("too early",)) if early else verdict

    monkeypatch.setattr("batchwright.finishing.judge.replay", stricter)
    assert starts(LONG, [batch("MakeA", 7), batch("MakeB", 9)]) == [0, 9]


@pytest.mark.parametrize("seed", range(8))
def test_on_a_plant_of_any_shape_the_profiles_agree_with_the_checker(seed):
    case = planted(seed)
    judge = Judge(*opened(case.problem, case.schedule))
    shift = LeftShift(judge, move_by_move=False)
    shift.run(math.inf)
    assert judge.accepts(shift.activities.schedule())
