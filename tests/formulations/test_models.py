"""What sets the frameworks' models apart, and that their sizes can be foretold."""

import math
import re
from random import Random

import pytest

from batchwright.formulations import rules, size
from batchwright.solvers.optimise import optimise
from batchwright.solvers.request import Request
from tests.formulations.solving import VARIANTS, model_of, near, optimum, plant_of
from tests.support import ROOT, answers, instance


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


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_short_build_foretells_the_non_zeros(variant):
    framework, _, lazy = variant.partition("-")
    plants = [plant_of(instance(name)) for name in list(answers("small"))[::8]]
    for plant in [*plants, kondili(80), kondili(40, count=3)]:
        non_zeros = sum(len(row.terms) for row in model_of(plant, variant).program.rows)
        foretold = size.terms(plant, framework, lazy=bool(lazy), most=math.inf)
        assert 0.7 <= foretold / non_zeros <= 1.6


def test_the_count_stops_once_a_model_is_sure_to_be_too_large():
    assert size.terms(kondili(1000, count=20), "uopss", lazy=False, most=400_000) == math.inf


def test_the_manual_names_a_function_for_each_of_the_papers_equations():
    manual = (ROOT / "docs" / "formulations.md").read_text()
    rows = re.findall(r"^\| ([\d, ]+) \| (`.+`) \| `(\S+\.py)` \|$", manual, re.MULTILINE)
    assert sorted(int(n) for row in rows for n in row[0].split(",")) == list(range(1, 35))
    for _, functions, file in rows:
        source = (ROOT / "shared" / "batchwright" / "formulations" / file).read_text()
        for function in re.findall(r"`(\w+)`", functions):
            assert re.search(rf'def {function}\([^"]+"""[^"]*[Ee]quations? \d', source), function


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_relaxation_sees_the_changes_that_firm_orders_force(variant):
    program = model_of(plant_of(instance("rules/changeover-time")), variant).program
    assert optimise(program.relaxed(), Request("highs", 600)).bound == pytest.approx(2)


@pytest.mark.parametrize("seed", range(16))
def test_the_cut_on_changeovers_leaves_the_optimum_alone(seed, monkeypatch):
    dice, document = Random(seed), instance("rules/changeover-time")
    document["time"]["horizon"] = 7
    document["units"][0].update(dice.choice([{}, {"count": 2}, {"last_task": "Make B"}]))
    running = {"unit": "Pan", "task": "Make C", "start": -1, "size": 100}
    document["pinned"] = dice.choice([[], [running]])
    dice.choice(document["changeovers"]).update(dice.choice([{}, {"quality": {"batches": 2}}]))
    dice.choice(document["materials"]).update(dice.choice([{}, {"initial": 100}]))
    with_cut = optimum(plant_of(document), "flow").objective
    monkeypatch.setattr(rules.least_changeovers, "add", lambda model: None)
    assert with_cut == near(optimum(plant_of(document), "flow").objective)
