"""Why an order is late or short, and what holds the plant back."""

import time
from dataclasses import replace

import pytest

import batchwright
from batchwright.explain.case import Case
from batchwright.explain.oracle import FeasibilityOracle
from batchwright.explain.reasons import Reasons
from batchwright.finishing.prompt_shipping import ship_promptly
from batchwright.result.reading import read_schedule
from tests.plants import order, reactor, task
from tests.support import instance

FIRM = order("Firm", "A", 200, 3)
CREW = [{"resource": "Crew", "amount": 1}]


def wanted(amount=200, due=3, **more):
    return order("O", "B", amount, due, **{"short_cost": 1, **more})


# By the kind of cause: a plant in which it is the only one, and the name that goes with it.
CAUSES = {
    "unit": ({"orders": [FIRM, wanted()]}, "Reactor"),
    "material": ({"orders": [FIRM, wanted(due=6)], "materials__0__initial": 300}, "Raw"),
    "resource": (
        {
            "orders": [FIRM, wanted()],
            "units__1": {"name": "Kettle"},
            "resources": [{"name": "Crew", "capacity": 1}],
            "tasks": [task("MakeA", "A", uses=CREW), task("MakeB", "B", unit="Kettle", uses=CREW)],
        },
        "Crew",
    ),
    "storage": ({"orders": [wanted(due=6)], "materials__2__capacity": 40}, "B"),
    "changeover": (
        {
            "orders": [wanted()],
            "units__0__last_task": "MakeA",
            "changeovers": [{"from": "MakeA", "to": "MakeB", "duration": 2}],
        },
        "Reactor",
    ),
    "price": ({"orders": [wanted()], "tasks__1__runs_on__0__variable_cost": 9}, None),
    "time": ({"orders": [wanted(due=1, late_cost=0.1)], "frozen_until": 2}, None),
}


@pytest.mark.parametrize("kind", CAUSES)
def test_the_cause_is_proven_with_time_to_spare_and_is_the_likely_one_without(kind):
    changes, name = CAUSES[kind]
    result = batchwright.solve(reactor(**changes))
    *on_time, missed = result.orders
    assert not any("reason" in entry for entry in on_time)
    assert missed["short"] or missed["late_by"]
    assert missed["cause"] == {"kind": kind, "name": name, "proven": True}
    assert "likely" not in missed["reason"]

    no_time = FeasibilityOracle(result.problem.options, time.monotonic(), None)
    reasons = Reasons(Case(result.problem, result.plant), result)
    guess = reasons.probe(no_time, reasons.read(no_time))["O"]
    assert (guess.kind, guess.name) == (kind, name)
    assert guess.proven != ("likely" in guess.message)


def test_a_reason_about_storage_does_not_overlook_the_tanks():
    tanks = [{"name": "Tank", "capacity": 40, "materials": ["B"]}]
    document = reactor(orders=[wanted(due=6)], materials__2__capacity=0, tanks=tanks)
    assert "no storage for B outside the tanks" in batchwright.solve(document).orders[0]["reason"]


def test_a_fault_in_explaining_costs_no_schedule(monkeypatch):
    def broken(*_):
        raise ZeroDivisionError

    monkeypatch.setattr(Reasons, "probe", broken)
    result = batchwright.solve(reactor(orders=[FIRM, wanted()]))
    assert (result.status, result.objective) == ("optimal", 1400)
    assert "likely" in result.orders[1]["reason"]
    assert [warning.code for warning in result.warnings] == ["not_explained"]


def test_a_solve_that_finds_nothing_in_time_says_what_to_try():
    document = instance("scale/works-24-fortnight")
    for entry in document["orders"]:
        entry["short_cost"] = None
    result = batchwright.solve(document, time_limit=0.001)
    assert (result.status, result.warnings[-1].code) == ("unknown", "no_schedule_found")


def test_free_lateness_does_not_delay_what_is_there_on_time():
    document = reactor(orders=[wanted(200, 1, late_cost=1)], objective="makespan")
    result = batchwright.solve(document)
    late = result.to_dict() | {"shipments": [{"order": "O", "at": 6, "amount": 200}]}
    schedule = read_schedule(result.problem, result.plant, late)
    verdict = batchwright.checker.replay(result.plant, schedule)
    schedule, verdict = ship_promptly(result.plant, schedule, verdict)
    prompt = replace(result, schedule=schedule, verdict=verdict)
    expected = [{"order": "O", "at": at, "amount": 100} for at in (1, 2)]
    assert prompt.shipments == result.shipments == expected


@pytest.mark.parametrize(("kind", "name"), [("unit", "Reactor"), ("resource", "Crew")])
def test_the_bottleneck(kind, name):
    result = batchwright.solve(reactor(**CAUSES[kind][0], time__horizon=3))
    assert (result.bottleneck.kind, result.bottleneck.name) == (kind, name)
    assert result.bottleneck.utilisation == 1


def test_a_crew_whose_last_member_cannot_run_a_batch_is_the_bottleneck():
    pair = [{"resource": "Crew", "amount": 2}]
    changes = {"resources__0__capacity": 3, "tasks__0__uses": pair, "tasks__1__uses": pair}
    found = batchwright.solve(reactor(**CAUSES["resource"][0], **changes, time__horizon=3))
    assert found.bottleneck.message.startswith("Crew is the likely bottleneck")
    assert found.bottleneck.utilisation == pytest.approx(2 / 3, abs=1e-6)


def test_what_a_quality_run_saved():
    totals = batchwright.solve(instance("paper/example1-quality")).totals
    assert (totals["cleanings_avoided"], totals["cleaning_time_saved"]) == (1, 1)


def test_an_order_that_is_overdue_at_the_start_blames_no_feed():
    document = reactor(objective="lateness", orders=[order("O", "A", 100, -2)])
    reason = batchwright.solve(document).reasons["O"]
    assert (reason.kind, reason.proven) == ("time", True) and "overdue" in reason.message
