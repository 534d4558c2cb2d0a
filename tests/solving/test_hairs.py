"""Whole solves of problems that fit or fail by a hair, or whose amounts are far from 1."""

import json

import pytest

import batchwright
from tests.awkward_numbers import off_by_a_hair, rescaled
from tests.formulations.solving import SOLVERS, near, optimum, plant_of
from tests.random_plants import random_plant
from tests.support import instance, trouble

WAYS = [(solver, search) for solver in SOLVERS for search in ("auto", "exact")]
SEEDS = [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 60))]
every_way = pytest.mark.parametrize("way", WAYS, ids="-".join)


def solved(problem, way):
    solver, search = way
    result = batchwright.solve(problem, solver=solver, search=search, threads=1, time_limit=300)
    assert result.solve.rejected == 0
    if result.schedule:
        checked = batchwright.check(problem, json.loads(json.dumps(result.to_dict())))
        assert not checked.violations
        assert checked.objective == pytest.approx(result.objective, rel=1e-5, abs=1e-12)
    return result


def gel(batch, ordered, horizon=6, **terms):
    """Each batch costs 100."""
    mode = {"unit": "Pan", "duration": 1, "max_batch": batch, "fixed_cost": 100}
    return {
        "time": {"horizon": horizon},
        "materials": [{"name": "Gel"}],
        "units": [{"name": "Pan"}],
        "tasks": [
            {"name": "Make", "outputs": [{"material": "Gel", "fraction": 1}], "runs_on": [mode]}
        ],
        "orders": [{"name": "A", "material": "Gel", "amount": ordered, **terms}],
        "objective": "cost",
    }


@every_way
@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("dust-cbc", 300),
        ("dust-cbc-soft", 300),
        ("microgram", 150_000),
        ("tablets-without-active", 100),
    ],
)
def test_awkward_amounts_give_the_true_optimum(name, objective, way):
    result = solved(batchwright.load(trouble(name)), way)
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective))


@every_way
@pytest.mark.parametrize("batch", [3e-6, 40_000])
def test_an_order_a_hair_from_two_batches(batch, way):
    for hair in (-1e-5, -1e-8, 1e-5, 1e-7, 1e-8, 1e-9):
        right = {200} if hair < 0 else {300} if hair > 1e-6 else {200, 300}
        result = solved(gel(batch, batch * (2 + hair)), way)
        assert result.status == "optimal" and result.objective in right, hair


@every_way
@pytest.mark.parametrize("hair", [1e-7, 1e-8])
def test_a_dear_hair_is_made_or_within_tolerance_but_never_paid_for(hair, way):
    result = solved(gel(1000, 1000 * (2 + hair), short_cost=1 / hair), way)
    assert result.status == "optimal" and round(result.objective) in (200, 300)


@every_way
def test_an_order_that_misses_by_its_last_digit_is_infeasible(way):
    assert solved(gel(1000, 2000.001, horizon=2), way).status == "infeasible"


@pytest.mark.parametrize(
    "way", [WAYS[1], *(pytest.param(way, marks=pytest.mark.slow) for way in WAYS if way != WAYS[1])]
)
def test_a_schedule_that_fits_by_a_millionth_is_found(way):
    """HiGHS alone proves 54, or infeasibility."""
    document = instance("small/core-01")
    document["materials"][0]["minimum"] = 72.222221
    result = solved(document, way)
    assert (result.status, result.objective) == ("optimal", 22)


@every_way
def test_a_faint_objective_is_still_maximised_and_written(way):
    document = {**gel(1.234567e-8, 1e-8), "objective": "production"}
    result = solved(document, way)
    made = pytest.approx(6 * 1.234567e-8, rel=1e-6, abs=0)
    written = result.to_dict()
    assert (result.status, result.objective) == ("optimal", made)
    assert written["totals"]["production"] == pytest.approx(7.4074e-8, rel=1e-5, abs=0)
    assert written["orders"][0]["shipped"] == 1e-8
    assert written["stock"]["Gel"][-1] == pytest.approx(6.4074e-8, rel=1e-5, abs=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_other_units_leave_the_optimum_as_it_is(seed):
    document = random_plant(seed)
    best = optimum(plant_of(document), "flow").objective
    in_other_units, factor = rescaled(document, seed)
    result = solved(in_other_units, WAYS[seed % 4])
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or result.objective / factor == near(best)


@pytest.mark.parametrize("seed", SEEDS)
def test_limits_moved_by_a_hair_lose_no_schedule_that_clearly_fits(seed):
    hair = (1e-5, 1e-6, 1e-7, 1e-8, 1e-9)[seed % 5]
    moved, tighter = off_by_a_hair(random_plant(seed), seed, hair)
    plant = plant_of(tighter)
    known = optimum(plant, "flow").objective
    result = solved(moved, WAYS[seed % 4])
    assert result.status in (("optimal", "infeasible") if known is None else ("optimal",))
    if known is not None:
        assert (result.objective - known) * (1 if plant.maximises else -1) > -1e-3
