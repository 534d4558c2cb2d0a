"""What a plant uses, and the choice of constructors by it."""

import dataclasses
import inspect
from typing import get_args

import pytest

import batchwright
from batchwright.plant import model
from batchwright.problem.model import Objective
from batchwright.search.features import FIELDS, Feature, features_of
from benchmarks.plants import kondili
from tests.plants import order, reactor
from tests.search.contexts import StrictContext

CLASSES = [
    kind
    for _, kind in inspect.getmembers(model, inspect.isclass)
    if kind.__module__ == model.__name__
]


def features(document):
    return features_of(StrictContext(document).plant)


@pytest.mark.parametrize("kind", CLASSES)
def test_every_field_of_the_plant_maps_to_a_feature_or_is_always_there(kind):
    names = getattr(kind, "_fields", None) or [field.name for field in dataclasses.fields(kind)]
    assert set(names) == set(FIELDS.get(kind, ())), "list each field in search/features.py"


def test_every_feature_comes_from_some_field():
    signs = (sign for fields in FIELDS.values() for signs in fields.values() for sign in signs)
    assert {sign.feature for sign in signs} == set(Feature)


@pytest.mark.parametrize("objective", get_args(Objective))
def test_every_objective_is_one_feature(objective):
    plant = dataclasses.replace(StrictContext(reactor()).plant, objective=objective)
    assert sum(feature.name.endswith("OBJECTIVE") for feature in features_of(plant)) == 1


@pytest.mark.parametrize(
    ("change", "added"),
    [
        ({"units__0__count": 2}, {Feature.UNIT_COPIES}),
        ({"units__0__downtime": [{"from": 1, "to": 2}]}, {Feature.DOWNTIME}),
        ({"materials__1__capacity": 0}, {Feature.FINITE_STORAGE}),
        ({"materials__1__minimum": 1, "materials__1__initial": 1}, {Feature.SAFETY_STOCK}),
        ({"materials__0__purchase_price": 0}, {Feature.PURCHASES}),
        ({"orders": [order("O", "A", 10, 3)]}, {Feature.FIRM_ORDERS}),
        (
            {"pinned": [{"unit": "Reactor", "task": "MakeB", "start": 0, "size": 10}]},
            {Feature.PINS},
        ),
        (
            {"changeovers": [{"from": "MakeA", "to": "MakeB", "quality": {"batches": 2}}]},
            {Feature.CHANGEOVERS, Feature.QUALITY_RUNS},
        ),
    ],
)
def test_a_rule_adds_its_feature_and_no_other(change, added):
    assert features(reactor(**change)) - features(reactor()) == added


def test_the_log_of_a_solve_says_why_a_constructor_was_skipped():
    lines = []
    batchwright.solve(kondili("quality", 150), log=lines.append, gap=0.5, threads=2)
    skipped = [line.split(" s  ")[1] for line in lines if " s  skipped " in line]
    assert skipped[0].startswith("skipped beam search: it does not support intermediates, by-")
    assert skipped[1:] == ["skipped a repeating cycle: the horizon is too short for several cycles"]
