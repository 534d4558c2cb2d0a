"""Calendars, shelf life and the like: the best schedule of each small plant, and damage to it."""

import pytest

import batchwright
from batchwright.checker import replay
from batchwright.checker.working_time import batch_work
from batchwright.plant.timing import timings
from batchwright.schedule import Batch, Schedule
from tests.plants import batch, changed, plant_of
from tests.random_plants import random_plant
from tests.support import answers, instance


def made(*starts, size=100, task="Make", **more):
    return [batch(task, start, size, "Pan", **more) for start in starts]


def ships(at, amount, order="O1"):
    return {"order": order, "at": at, "amount": amount}


def moves(at, amount, material="Gel"):
    return {"material": material, "at": at, "amount": amount}


def cleaned(*starts, name="CIP"):
    return [{"unit": "Pan", "cleaning": name, "start": start} for start in starts]


BEST = {
    "calendar": {"batches": made(6, 10, 14, 18, 77), "shipments": [ships(120, 500)]},
    "pause": {"batches": made(8), "shipments": [ships(72, 100)]},
    "run-on": {"batches": made(8, 32), "shipments": [ships(72, 200)]},
    "duration-per-size": {"batches": made(0, size=300) + made(4, size=150), "shipments": [ships(14, 450)]},  # noqa: E501
    "batch-multiple": {"batches": made(0, 2, size=75), "shipments": [ships(10, 130)]},
    "delay": {"batches": made(0, 2), "shipments": [ships(5, 100), ships(7, 100)]},
    "crew-at-loading": {"batches": made(0) + made(1, copy=2), "shipments": [ships(16, 200)]},
    "shelf-life": {"batches": made(4, 6, 8), "shipments": [ships(10, 300)]},
    "waste": {"batches": made(6), "shipments": [ships(3, 100), ships(8, 100, "O2")], "disposals": [moves(3, 50)]},  # noqa: E501
    "safety-stock": {"batches": made(0)},
    "purchase": {"batches": made(4), "shipments": [ships(6, 100)], "purchases": [moves(4, 250, "Oil")]},  # noqa: E501
    "clean-every": {"batches": made(0, 1, 2, 5, 6, 7, 10), "cleanings": cleaned(3, 8), "shipments": [ships(16, 700)]},  # noqa: E501
    "complete": {"batches": made(0, 2), "shipments": [ships(4, 150, "O2")]},
    "lateness": {"batches": made(0, 2, task="Make B") + made(4, task="Make A"), "shipments": [ships(2, 100, "O2"), ships(4, 100, "O2"), ships(6, 100)]},  # noqa: E501
    "changeover-time": {
        "batches": [made(2 * n, task=f"Make {name}")[0] for n, name in enumerate("ABC")],
        "cleanings": cleaned(1, 3, name=None),
        "shipments": [ships(20, 100, name) for name in "ABC"],
    },
}  # fmt: skip

MODE = "tasks__0__runs_on__0__"
CREW = {
    "resources": [{"name": "Crew", "capacity": 1, "calendar": "Shifts"}],
    "tasks__0__uses": [{"resource": "Crew", "amount": 1}],
}
NIGHT_CLEANING = {
    "cleanings": [{"name": "CIP", "duration": 2}],
    "units__0__clean_every": {"batches": 9, "cleaning": "CIP"},
}
SAME_AGAIN = {"from": "Make", "to": "Make"}

# The plant, the violation (None for none), a change to the schedule, and a change to the problem.
CASES = [
    ("calendar", "closed", {"batches__4__start": 76}, {}),
    ("calendar", "closed", {"batches__3__start": 19}, {}),
    ("calendar", "closed", {}, {"calendars__0__closed": ["2027-03-29"]}),
    ("calendar", None, {"batches__3__end": 77}, {MODE + "max_wait": 55}),
    ("calendar", "wrong_duration", {"batches__3__end": 77}, {MODE + "max_wait": 54}),
    ("calendar", "closed", {"cleanings": cleaned(76), "batches__4__start": 78}, NIGHT_CLEANING),
    ("pause", "wrong_duration", {"batches__0__end": 16}, {}),
    ("pause", "closed", {"batches__0__start": 7}, {}),
    ("pause", "downtime", {}, {"units__0__downtime": [{"from": 20, "to": 21}]}),
    ("pause", None, {}, CREW),
    ("run-on", "resource_overloaded", {}, CREW),
    ("run-on", None, {}, {**CREW, "tasks__0__uses__0__duration": 7}),
    ("run-on", "closed", {"batches__1__start": 18}, {}),
    ("duration-per-size", "wrong_duration", {"batches__1__end": 6}, {}),
    ("duration-per-size", None, {"batches__1__end": 8}, {}),
    ("duration-per-size", "wrong_duration", {"batches__1__end": 8.5}, {}),
    ("batch-multiple", "batch_multiple", {"batches__0__size": 70}, {}),
    ("delay", "stock_too_low", {"shipments__0__at": 4}, {}),
    ("delay", None, {}, {"materials__0__capacity": 0}),
    ("delay", "outside_horizon", {"batches__2": made(8)[0]}, {}),
    ("crew-at-loading", "resource_overloaded", {"batches__1__start": 0}, {}),
    ("crew-at-loading", "resource_overloaded", {}, {"tasks__0__uses__0__duration": 1.5}),
    ("shelf-life", "expired", {"batches__0__start": 3}, {}),
    ("shelf-life", None, {"shipments": []}, {"materials__0__final_max": None}),
    ("waste", "expired", {"disposals__0__at": 4}, {}),
    ("waste", "expired", {}, {"materials__0__ages": [{"amount": 10, "age": 3}]}),
    ("waste", "not_for_disposal", {}, {"materials__0__waste_cost": None}),
    ("purchase", "lead_time", {"purchases__0__at": 3}, {}),
    ("purchase", "purchase_too_small", {"purchases__0__amount": 249}, {}),
    ("clean-every", "cleaning_overdue", {"cleanings": cleaned(3)}, {}),
    ("clean-every", "cleaning_overdue", {}, {"units__0__clean_every__since": 1}),
    ("clean-every", None, {"cleanings": cleaned(3, 8, 11, 13)}, {}),
    ("clean-every", "outside_horizon", {"cleanings": cleaned(3, 8, 15)}, {}),
    ("clean-every", None, {"batches": made(0, 3), "cleanings": cleaned(1)}, {"orders__0__amount": 200, "changeovers": [{**SAME_AGAIN, "cleanings": ["CIP"]}]}),  # noqa: E501
    ("clean-every", "missing_cleaning", {"batches": made(0, 3), "cleanings": cleaned(1)}, {"orders__0__amount": 200, "changeovers": [{**SAME_AGAIN, "duration": 1}]}),  # noqa: E501
    ("complete", "order_split", {"shipments__1": ships(4, 50)}, {}),
    ("complete", "order_split", {"shipments": [ships(2, 100, "O2"), ships(4, 50, "O2")]}, {"orders__1__earliest": 0}),  # noqa: E501
]  # fmt: skip


@pytest.mark.parametrize(("name", "answer"), answers("rules").items())
def test_the_argued_schedule_is_valid_and_worth_the_answer(name, answer):
    check = batchwright.check(instance(name), BEST[name.removeprefix("rules/")])
    assert (check.violations, check.objective) == ((), answer["objective"])


@pytest.mark.parametrize(("name", "code", "to_schedule", "to_problem"), CASES)
def test_a_change_breaks_its_rule_and_no_other(name, code, to_schedule, to_problem):
    problem, schedule = changed(instance(f"rules/{name}"), **to_problem), BEST[name]
    if (amount := to_problem.get("orders__0__amount")) is not None:
        schedule = changed(schedule, shipments__0__amount=amount)
    violations = batchwright.check(problem, changed(schedule, **to_schedule)).violations
    assert {violation.code for violation in violations} == {code} - {None}


def test_what_never_ships_counts_as_shipped_at_twice_the_horizon_and_costs_no_money():
    check = batchwright.check(instance("rules/lateness"), {"batches": []})
    assert (check.valid, check.objective) == (True, (1 + 3) * (20 - 2))
    assert (check.totals["lateness"], check.totals["cost"]) == (72, 0)


def test_a_violation_names_the_calendar():
    schedule = changed(BEST["calendar"], batches__3__start=19)
    (violation,) = batchwright.check(instance("rules/calendar"), schedule).violations
    assert violation.message == (
        "Make on Pan at hour 19 (Fri 26 Mar 19:00) is not done at hour 22 (Fri 26 Mar 22:00), "
        "when the calendar Shifts is closed. It may neither pause nor run on."
    )


TIMING_RULES = ["when_closed", "duration_per_size", "delay", "timed_use"]
OF_TIMING = {"closed", "wrong_duration", "downtime", "outside_horizon"}


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_allows_just_the_timings_that_models_are_offered(seed):
    plant = plant_of(random_plant(seed, TIMING_RULES))
    for mode in plant.modes:
        for start in range(plant.periods):
            offered = {
                t.end: t for t in timings(plant.units[mode.unit], mode, start, plant.periods)
            }
            for end in range(start + 1, plant.periods + 2):
                timing = offered.get(end)
                size = timing.max_batch if timing else mode.min_batch
                row = Batch(mode.unit, 1, mode.task, start, end, size)
                assert is_timely(plant, row) == bool(timing), row
                if timing:
                    assert_alike(timing, batch_work(plant, row))
                    larger = row._replace(size=size + 0.1)
                    assert size == mode.max_batch or not is_timely(plant, larger), row


def is_timely(plant, row):
    return not OF_TIMING & {each.code for each in replay(plant, Schedule((row,))).violations}


def assert_alike(timing, work):
    flows = [(flow.material, at) for flow, at in timing.draws() + timing.deliveries()]
    assert flows == [(material, at) for material, at, _ in work.flows()]
    loads = [(use.resource, periods.start, periods.stop) for use, periods in timing.loads()]
    assert loads == [load[:3] for load in work.loads()]
    assert timing.end - timing.finish == work.waited
