"""Each rule, broken on purpose in a schedule that is otherwise sound."""

import json
from random import Random

import pytest

import batchwright
from tests.checker.works import PROBLEM, SCHEDULE
from tests.damage import damaged
from tests.plants import batch, changed, reactor

INTO_TANK = {"tank": "T", "material": "B", "at": 2, "amount": 10, "unit": "Reactor"}
FORBIDDEN = {"from": "MakeB", "to": "MakeA", "forbidden": True}

# The code, a change to the schedule, and a change to the problem.
DAMAGE = [
    ("unknown_name", {"batches__6": batch("MakeA", 6, unit="Kettle")}, {}),
    ("unknown_copy", {"batches__6": batch("MakeA", 6, copy=2)}, {}),
    ("not_on_this_unit", {"batches__6": batch("Drying", 6)}, {}),
    ("off_grid", {"batches__4__start": 5.2}, {}),
    ("wrong_duration", {"batches__4__end": 7}, {}),
    ("wrong_duration", {"cleanings__0__end": 5}, {}),
    ("outside_horizon", {"batches__6": batch("Drying", 9, 10, "Dryer")}, {}),
    ("outside_horizon", {"purchases__0__at": 11}, {}),
    ("batch_size", {}, {"tasks__0__runs_on__0__min_batch": 21}),
    ("batch_size", {}, {"tasks__2__runs_on__0__max_batch": 99.99}),
    ("overlap", {"batches__6": batch("MakeA", 5, 10)}, {}),
    ("downtime", {"batches__4__start": 8}, {}),
    ("downtime", {}, {"units__0__downtime__0": {"from": 3, "to": 4}}),
    ("pin", {"batches__0__size": 31}, {}),
    ("pin", {}, {"pinned__2": batch("MakeA", 7, 10)}),
    ("frozen", {}, {"frozen_until": 2}),
    ("frozen", {}, {"pinned": [batch("MakeA", 0)], "frozen_until": 0}),
    ("missing_cleaning", {"cleanings": []}, {}),
    ("missing_cleaning", {}, {"units__0__last_task": "MakeB"}),
    ("wrong_cleaning", {"cleanings__0__cleaning": None}, {}),
    ("wrong_cleaning", {"cleanings__0__to": "MakeB", "cleanings__0__end": 4}, {}),
    ("needless_cleaning", {"cleanings__1": {"unit": "Reactor", "cleaning": "CIP", "start": 4}}, {}),
    ("needless_cleaning", {"cleanings__1": {"unit": "Reactor", "start": 6, "end": 8}}, {}),
    ("forbidden_change", {"cleanings": []}, {"changeovers__1": FORBIDDEN}),
    ("forbidden_change", {}, {"changeovers__1": FORBIDDEN}),
    ("quality_run_too_short", {}, {"changeovers__0__quality__batches": 3}),
    ("quality_run_too_small", {}, {"changeovers__0__quality__residue": 0.33}),
    ("quality_run_too_short", {"batches__3__end": 4, "cleanings__0__start": 4, "shipments__0__at": 4}, {}),  # noqa: E501
    ("held_stock_used", {"shipments__0__amount": 50, "shipments__2": {"order": "Firm", "at": 2, "amount": 50}}, {}),  # noqa: E501
    ("stock_too_low", {"shipments__1__amount": 60.001}, {}),
    ("stock_too_low", {}, {"materials__0__minimum": 86}),
    ("stock_too_low", {}, {"materials__4__initial": 4}),
    ("stock_too_high", {"transfers": []}, {}),
    ("final_stock", {}, {"materials__1__final_min": 21}),
    ("final_stock", {}, {"materials__1__final_max": 19}),
    ("resource_overloaded", {}, {"resources__0__capacity": 1}),
    ("order_short", {"shipments__0__amount": 99}, {}),
    ("order_exceeded", {}, {"orders__1__amount": 59}),
    ("shipped_early", {}, {"orders__0__earliest": 4}),
    ("shipped_late", {"shipments__0__at": 5}, {}),
    ("negative_amount", {"purchases__0__amount": -1}, {}),
    ("not_for_sale", {"purchases__0__material": "Dry"}, {}),
    ("not_for_this_tank", {"transfers__2": INTO_TANK | {"material": "Dry"}}, {}),
    ("tank_overfull", {}, {"tanks__0__capacity": 39}),
    ("tank_overdrawn", {"transfers__1__amount": -41}, {}),
    ("tank_above_stock", {"transfers__1__at": 3}, {}),
    ("tank_not_connected", {"transfers__0__unit": None}, {}),
    ("tank_not_connected", {"transfers__2": INTO_TANK | {"at": 4}, "transfers__3": INTO_TANK | {"at": 5, "amount": -10}}, {}),  # noqa: E501
    ("tank_not_connected", {}, {"tanks__0__feeds": ["Reactor"]}),
    ("tank_mixed", {"transfers__2": INTO_TANK | {"at": 3}, "transfers__3": INTO_TANK | {"at": 5, "amount": -10}, "transfers__1__at": 4, "batches__5__start": 4}, {}),  # noqa: E501
]  # fmt: skip


def codes(problem, schedule):
    return {violation.code for violation in batchwright.check(problem, schedule).violations}


def test_the_schedule_is_sound_before_it_is_damaged():
    assert batchwright.check(PROBLEM, SCHEDULE).violations == ()


@pytest.mark.parametrize(("code", "to_schedule", "to_problem"), DAMAGE)
def test_damage_is_named_and_nothing_else(code, to_schedule, to_problem):
    assert codes(changed(PROBLEM, **to_problem), changed(SCHEDULE, **to_schedule)) == {code}


def test_a_violation_is_in_the_plants_words_and_points_into_the_result():
    (violation,) = batchwright.check(PROBLEM, changed(SCHEDULE, cleanings=[])).violations
    assert str(violation) == (
        "/batches/4: MakeA on Reactor at hour 5 follows MakeB, "
        "a change that needs the cleaning CIP."
    )


def test_with_a_start_a_violation_also_gives_the_clock_time():
    problem = reactor(time__start="2026-03-02T22:00+01:00")
    near, *_ = batchwright.check(problem, {"batches": [batch("MakeA", 3, 101)]}).violations
    assert "at hour 3 (Tue 3 Mar 01:00)" in near.message
    assert codes(problem, {"batches": [batch("MakeA", 1e11)]}) == {"outside_horizon"}


@pytest.mark.parametrize("scale", [1, 100, 1e6])
@pytest.mark.parametrize(("excess", "valid"), [(5e-7, True), (1e-5, False)])
def test_noise_passes_at_any_scale_and_no_more_does(scale, excess, valid):
    mode = {"unit": "Reactor", "duration": 1, "max_batch": 2 * scale}
    problem = reactor(materials__0__initial=scale, tasks__0__runs_on=[mode])
    schedule = {"batches": [batch("MakeA", 0, scale * (1 + excess))]}
    assert batchwright.check(problem, schedule).valid == valid


def test_a_vast_stock_does_not_widen_the_tolerance():
    problem = reactor(materials__0={"name": "Raw", "initial": 1e9, "minimum": 1e9 - 99.9})
    assert codes(problem, {"batches": [batch("MakeA", 0)]}) == {"stock_too_low"}


@pytest.mark.parametrize(("at", "valid"), [(0, False), (1, True), (2, True), (3, True), (4, False)])
def test_a_cleaning_of_no_duration_lies_anywhere_between_its_batches(at, valid):
    problem = reactor(changeovers=[{"from": "MakeA", "to": "MakeB", "cost": 9}])
    schedule = {"batches": [batch("MakeA", 0), batch("MakeB", 3)]}
    cleanings = [{"unit": "Reactor", "start": at}]
    assert batchwright.check(problem, schedule | {"cleanings": cleanings}).valid == valid


@pytest.mark.parametrize(
    "rule", [{"duration": 0}, {"cleanings": ["Wipe"], "quality": {"batches": 3}}]
)
def test_a_free_cleaning_may_be_left_out(rule):
    changeovers = [{"from": "MakeA", "to": "MakeB", **rule}]
    problem = reactor(cleanings=[{"name": "Wipe", "duration": 0}], changeovers=changeovers)
    check = batchwright.check(problem, {"batches": [batch("MakeA", 0), batch("MakeB", 1)]})
    assert check.valid and check.totals["cleanings_avoided"] == 0


def test_a_running_batch_needs_no_changeover_and_sets_the_last_task():
    problem = reactor(
        units__0__last_task="MakeB",
        pinned=[batch("MakeA", -1)],
        changeovers=[{"from": "*", "to": "*", "forbidden": True}],
    )
    running = batch("MakeA", -1)
    assert codes(problem, {"batches": [running, batch("MakeA", 0)]}) == set()
    assert codes(problem, {"batches": [running, batch("MakeB", 0)]}) == {"forbidden_change"}


def test_a_flood_of_violations_is_counted_rather_than_listed():
    check = batchwright.check(reactor(), {"batches": [batch("MakeC", 0)] * 500})
    assert len(check.violations) == 101
    assert check.violations[-1].message.startswith("400 more")


@pytest.mark.filterwarnings("error")
def test_an_edited_result_is_judged_or_refused_and_never_crashes():
    problem, judged = batchwright.load(PROBLEM), 0
    for seed in range(800):
        try:
            check = batchwright.check(problem, damaged(SCHEDULE, Random(seed)))
        except batchwright.ProblemError as error:
            assert error.errors
        else:
            judged += bool(json.dumps(check.to_dict(), allow_nan=False))
    assert judged > 150
