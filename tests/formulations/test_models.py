"""What sets the frameworks' models apart, and that their sizes can be foretold."""

from importlib import import_module

import pytest

from tests.formulations.solving import model_of, plant_of
from tests.support import answers, instance


def kondili(periods, count=1):
    document = instance("scale/kondili-300-quality")
    document["time"]["horizon"] = periods
    for unit in document["units"]:
        unit["count"] = count
    return plant_of(document)


def rows(plant, variant):
    return len(model_of(plant, variant).program.rows)


def test_identical_units_are_a_count_in_the_rtn():
    one, five = (model_of(kondili(12, count), "rtn").program for count in (1, 5))
    assert (len(five.rows), len(five.costs)) == (len(one.rows), len(one.costs))


@pytest.mark.parametrize(("variant", "growth"), [("stn", 4), ("uopss", 2)])
def test_changeover_rows_grow_with_the_square_of_the_horizon_only_in_the_stn(variant, growth):
    short, long = (
        rows(plant, variant) - rows(plant, f"{variant}-lazy") for plant in map(kondili, (100, 200))
    )
    assert long / short == pytest.approx(growth, rel=0.1)


@pytest.mark.parametrize("variant", ["rtn", "uopss", "uopss-lazy"])
def test_the_estimate_is_near_the_non_zeros_and_errs_on_the_high_side(variant):
    framework, _, lazy = variant.partition("-")
    estimate = import_module(f"batchwright.formulations.{framework}.estimate").estimate
    for name in [*answers("paper"), *answers("small"), "scale/kondili-300-all-quality"]:
        plant = plant_of(instance(name))
        non_zeros = sum(len(row.terms) for row in model_of(plant, variant).program.rows)
        assert 0.9 <= estimate(plant, lazy=bool(lazy)) / non_zeros <= 2.5, name
