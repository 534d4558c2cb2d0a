import click
import pytest

from tests.promises.facts import broken, extended
from tests.promises.openapi import openapi_facts
from tests.promises.surface import (
    PARTS,
    broken_promises,
    command_facts,
    present,
    python_facts,
    recorded,
)


def test_this_version_offers_all_that_was_recorded_and_nothing_unrecorded(tmp_path):
    surface = present(tmp_path)
    assert broken_promises(surface) == []
    unrecorded = sorted(fact for part in PARTS for fact in surface[part] - recorded(part))
    assert unrecorded == [], "If these are to stay for good, run: python -m tests.promises.surface"


def function(code):
    return python_facts("solve", code)


def command(*options):
    return command_facts(click.Command("solve", params=list(options)), "solve")


def flag(name="--gap", **more):
    return click.Option([name], **more)


def route(sent=None, given=None):
    def body(name):
        return {"content": {"application/json": {"schema": {"$ref": f"#/schemas/{name}"}}}}

    usual = {"type": "object", "properties": {"gap": {"type": "number"}}}
    post = {"operationId": "send", "requestBody": body("In"), "responses": {"200": body("Out")}}
    schemas = {"In": usual | (sent or {}), "Out": usual | (given or {})}
    return openapi_facts({"paths": {"/jobs": {"post": post}}, "components": {"schemas": schemas}})


SOLVE = function(lambda problem, gap=0: None)
NULLABLE = {"properties": {"gap": {"type": ["number", "null"]}}}
MORE = {"properties": {"gap": {"type": "number"}, "job": {"type": "object", "required": ["id"]}}}
CHANGES = {
    "a new keyword": (SOLVE, function(lambda problem, gap=0, seed=0: None), False),
    "a default for an argument": (SOLVE, function(lambda problem=None, gap=0: None), False),
    "arguments moved": (SOLVE, function(lambda problem, seed=0, gap=0: None), True),
    "a new required keyword": (SOLVE, function(lambda problem, gap=0, *, seed: None), True),
    "a new flag": (command(flag()), command(flag(), flag("--seed")), False),
    "a flag renamed": (command(flag()), command(flag("--gap-limit")), True),
    "a flag made required": (command(flag()), command(flag(required=True)), True),
    "new optional fields": (route(), route(MORE, MORE), False),
    "null may be sent": (route(), route(sent=NULLABLE), False),
    "null may be given": (route(), route(given=NULLABLE), True),
    "a field made required": (route(), route(sent={"required": ["gap"]}), True),
    "a field no longer read": (route(), route(sent={"properties": {}}), True),
    "a field no longer given": (route(), route(given={"properties": {}}), True),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_that_breaks_a_caller_is_told_from_one_that_does_not(change):
    before, after, breaks = CHANGES[change]
    assert before != after
    assert bool(broken(before, after)) == breaks


def test_a_lifted_demand_stays_on_record_and_may_not_return():
    required, optional = command(flag(required=True)), command(flag())
    record = extended(required, optional)
    assert record > required
    assert not broken(record, optional)
    assert broken(record, required)
