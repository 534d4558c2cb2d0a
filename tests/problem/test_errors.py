import pickle
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import batchwright
from batchwright.problem.reading import with_options
from tests.plants import batch, changed, kinds, order, reactor, refusal, task
from tests.support import INSTANCES, PUBLIC

RULE = {"from": "MakeA", "to": "MakeB"}
TANK = {"name": "T", "capacity": 50, "materials": ["A"]}
MODE = "tasks__0__runs_on__0__"

# fmt: off
MISTAKES = [
    ({"horizon": 3}, "/horizon", "unknown_key"),
    ({"format": 2}, "/format", "invalid_value"),
    ({"time": None}, "/time", "missing"),
    ({"time__horizon": 0}, "/time/horizon", "invalid_value"),
    ({"time__step": 7}, "/time/step", "invalid_value"),
    ({"time__unit": "hours"}, "/time/unit", "unknown_choice"),
    ({"time__zone": "Berlin"}, "/time/zone", "unknown_zone"),
    ({"time__zone": "../etc"}, "/time/zone", "unknown_zone"),
    ({"time__start": "2.3.2026"}, "/time/start", "invalid_time"),
    ({"objective": "money"}, "/objective", "unknown_choice"),
    ({"units": {"name": "Reactor"}}, "/units", "wrong_type"),
    ({"units__0__count": 1.5}, "/units/0/count", "wrong_type"),
    ({"units__0__last_task": "Make"}, "/units/0/last_task", "unknown_name"),
    ({"units__0__downtime": [{"from": 3, "to": 2}]}, "/units/0/downtime/0/to", "backward_interval"),
    ({"materials__0__initial": "100"}, "/materials/0/initial", "wrong_type"),
    ({"materials__0__initial": True}, "/materials/0/initial", "wrong_type"),
    ({"materials__0__initial": -1}, "/materials/0/initial", "invalid_value"),
    ({"materials__0__initial": float("nan")}, "/materials/0/initial", "not_finite"),
    ({"materials__0__capacity": float("inf")}, "/materials/0/capacity", "not_finite"),
    ({"materials__3": {"name": "A"}}, "/materials/3/name", "duplicate_name"),
    ({"materials__3": {"name": " "}}, "/materials/3/name", "invalid_value"),
    ({"materials__1": {"name": "A", "price": 2, "purchase_price": 1}}, "/materials/1/price", "unbounded_profit"),  # noqa: E501
    ({"tasks__0__family": "MakeB"}, "/tasks/0/family", "family_named_like_task"),
    ({"tasks__0__name": "*"}, "/tasks/0/name", "reserved_name"),
    ({"tasks__0__outputs__0__at": 2}, "/tasks/0/outputs/0/at", "at_beyond_duration"),
    ({"tasks__0__uses": [{"resource": "Crew"}]}, "/tasks/0/uses/0/resource", "unknown_name"),
    ({MODE + "min_batch": 101}, "/tasks/0/runs_on/0/min_batch", "min_above_max"),
    ({MODE + "duration": "P1M"}, "/tasks/0/runs_on/0/duration", "invalid_time"),
    ({MODE + "duration": "2h"}, "/tasks/0/runs_on/0/duration", "invalid_time"),
    ({"changeovers": [RULE]}, "/changeovers/0", "rule_without_way"),
    ({"changeovers": [RULE | {"forbidden": True, "cost": 1}]}, "/changeovers/0/forbidden", "forbidden_with_way"),  # noqa: E501
    ({"changeovers": [RULE | {"to": "MakeA", "quality": {"batches": 2}}]}, "/changeovers/0/quality", "quality_to_itself"),  # noqa: E501
    ({"changeovers": [RULE | {"quality": {"residue": 1}}]}, "/changeovers/0/quality/limit", "missing"),  # noqa: E501
    ({"changeovers": [RULE | {"quality": {}}]}, "/changeovers/0/quality", "missing"),
    ({"changeovers": [RULE | {"cleanings": ["CIP"]}]}, "/changeovers/0/cleanings/0", "unknown_name"),  # noqa: E501
    ({"orders": [order("O", "A", 1, 2, earliest=3)]}, "/orders/0/earliest", "earliest_after_due"),
    ({"orders": [order("O", "A", 1, -1)]}, "/orders/0/due", "due_in_the_past"),
    ({"orders": [order("O", "A", 1, "2026-03-02T06:00")]}, "/orders/0/due", "invalid_time"),
    ({"tanks": [TANK | {"holds": {"material": "A", "amount": 5}}]}, "/tanks/0/holds/amount", "above_initial"),  # noqa: E501
    ({"resources": [{"name": "Crew", "periods": [{"from": 0, "to": 1}]}]}, "/resources/0/periods/0", "missing"),  # noqa: E501
    ({"tanks": [TANK | {"feeds": ["Still"]}]}, "/tanks/0/feeds/0", "unknown_name"),
    ({"pinned": [batch("MakeA", 0.5)]}, "/pinned/0/start", "off_grid"),
    ({"pinned": [batch("MakeA", -3)]}, "/pinned/0/start", "pin_is_over"),
    ({"pinned": [batch("MakeA", 0, copy=2)]}, "/pinned/0/copy", "unknown_copy"),
    ({"options": {"framework": "rtn", "lazy": True}}, "/options/lazy", "lazy_with_rtn"),
    ({"job": {"priority": "urgent"}}, "/job/priority", "unknown_choice"),
]
# fmt: on


@pytest.mark.parametrize(("changes", "path", "code"), MISTAKES)
def test_one_mistake_gives_one_error_at_its_path(changes, path, code):
    assert kinds(refusal(reactor(**changes))) == [(path, code)]


def test_errors_of_every_stage_come_at_once():
    document = reactor(
        materials__0__intial=5,
        tasks__0__inputs__0__material="raw",
        tasks__1__runs_on__0__min_batch=200,
        pinned=[batch("MakeA", 0.5)],
    )
    unknown_key, unknown_name, *others = refusal(document)
    assert str(unknown_key) == (
        '/materials/0/intial: "intial" is not a known key here. Did you mean "initial"?'
    )
    assert str(unknown_name) == (
        '/tasks/0/inputs/0/material: no material is named "raw". Did you mean "Raw"?'
    )
    assert [error.code for error in others] == ["min_above_max", "off_grid"]


def test_errors_come_in_the_order_of_the_document():
    document = {"orders": [order("O", "C", "1", 2)], **reactor(materials__0__initial=-1)}
    paths = [error.path for error in refusal(document)]
    assert paths == ["/orders/0/material", "/orders/0/amount", "/materials/0/initial"]


@pytest.mark.parametrize("twin", ["Cre\u0300me base", "Crème\xa0base"])
def test_a_name_that_only_looks_right_is_told_so(twin):
    document = reactor(materials__1__name="Crème base", tasks__0__outputs__0__material=twin)
    assert "look alike" in refusal(document)[0].message


def test_a_path_escapes_the_key_in_it():
    assert refusal(reactor(**{"a/b~": 1}))[0].path == "/a~1b~0"


def test_an_error_survives_a_process_boundary():
    error = batchwright.ProblemError(refusal(reactor(objective="money")))
    assert pickle.loads(pickle.dumps(error)).errors == error.errors


def test_what_python_has_at_hand_reads_like_json():
    start = datetime(2026, 3, 2, 6, tzinfo=UTC)
    document = reactor(
        time__start=start,
        time__step=timedelta(minutes=30),
        orders=[order("O", "A", np.int64(5), start + timedelta(hours=2))],
    )
    problem = batchwright.load(document)
    assert (problem.time.periods, problem.orders[0].due, problem.orders[0].amount) == (12, 2, 5)


def test_a_problem_does_not_change_with_the_document_it_came_from():
    document = reactor()
    problem = batchwright.load(document)
    document["time"]["horizon"] = 99
    assert problem.document["time"]["horizon"] == 6


def test_options_override_the_document_and_are_checked():
    problem = batchwright.load(reactor(options={"gap": 0.1, "time_limit": 5}))
    options = with_options(problem, time_limit=9, seed=None).options
    assert (options.gap, options.time_limit, options.seed) == (0.1, 9, 0)
    with pytest.raises(batchwright.ProblemError, match='Did you mean "time_limit"'):
        with_options(problem, timelimit=9)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        (
            {"orders": [order("O", "A", 1, 2, price=0)]},
            [("/orders/0/price", "order_without_price")],
        ),
        ({"orders": [order("O", "A", 1, 9_999, short_cost=1)]}, []),
        ({"orders": [order("O", "A", 1, 46_448)]}, [("/orders/0/due", "far_due")]),
        ({"orders": [order("O", "A", 1, -218_520, late_cost=1)]}, [("/orders/0/due", "far_due")]),
        ({"materials__3": {"name": "C", "price": 1}}, [("/materials/3", "cannot_be_made")]),
        (
            {"changeovers": [{"from": "MakeA", "to": "MakeB", "units": [], "cost": 1}]},
            [("/changeovers/0", "rule_matches_nothing")],
        ),
        (
            {"receipts": [{"material": "Raw", "amount": 1, "at": 9}]},
            [("/receipts/0/at", "after_horizon")],
        ),
        ({"tasks__0__inputs__0__fraction": 0}, [("/tasks/0/inputs/0", "empty_flow")]),
        ({"time__start": "2026-03-02T06:00"}, [("/time/zone", "no_zone")]),
    ],
)
def test_what_is_probably_not_meant_gets_a_warning(changes, expected):
    assert kinds(batchwright.load(reactor(**changes)).warnings) == expected


def test_min_batch_is_warned_of_only_where_changeovers_make_it_matter():
    tasks = [task("MakeA", "A", min_batch=None), task("MakeB", "B", min_batch=0)]
    document = reactor(tasks=tasks)
    assert batchwright.load(document).warnings == ()
    ruled = batchwright.load(changed(document, changeovers=[RULE | {"duration": 1}]))
    assert [warning.code for warning in ruled.warnings] == ["min_batch_default", "min_batch_zero"]


def test_every_instance_loads_and_none_with_a_schedule_is_refused():
    files = [
        *INSTANCES.glob("paper/*.json"),
        *INSTANCES.glob("scale/*.json"),
        *PUBLIC.glob("*.json"),
    ]
    problems = [file for file in files if file.name != "expected.json"]
    assert len(problems) >= 20
    assert [file.name for file in problems if not batchwright.validate(file).valid] == []
