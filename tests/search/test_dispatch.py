"""The general constructor. Its effort is counted in decoded lots, never in seconds."""

import json
import subprocess
import sys

import pytest

from batchwright.checker import replay
from batchwright.search.context import cost_of
from batchwright.search.dispatch.constructor import COMPILED
from batchwright.search.dispatch.core.lots import PriorityList
from benchmarks.planted import planted
from tests.formulations.solving import optimum
from tests.launching import require
from tests.plants import plant_of
from tests.random_plants import random_plant, random_replan
from tests.search.contexts import longer_plant
from tests.search.dispatching import annealed, first_decoding, instance, two_stages, wander
from tests.support import ROOT

RULES = ROOT / "tests" / "instances" / "rules"


def hold_to_the_checker(plant, seed, steps):
    """The decoder and the checker agree on what is valid, and on what it is worth."""
    valid = None
    for encoding, _ in wander(plant, seed, steps):
        if encoding.decoder.penalty < 1e-6:
            valid = encoding.schedule()
            verdict = replay(plant, valid)
            assert not verdict.violations, seed
            cost = cost_of(plant, verdict.objective)
            assert encoding.decoder.cost == pytest.approx(cost, rel=1e-6, abs=1e-6), seed
    return valid


@pytest.mark.parametrize("rules", [(), True], ids=["plain", "rules"])
@pytest.mark.parametrize(
    "seeds", [range(80), pytest.param(range(80, 600), marks=pytest.mark.slow)], ids=str
)
def test_a_decoding_without_penalty_is_valid_and_priced_as_the_checker_does(seeds, rules):
    found = 0
    for seed in seeds:
        document = longer_plant(seed, rules=rules)
        if schedule := hold_to_the_checker(plant_of(document), seed, 20):
            found += 1
            hold_to_the_checker(plant_of(random_replan(document, schedule, seed)), seed, 20)
    assert found > len(seeds) / 3


@pytest.mark.parametrize("seed", range(12))
def test_the_same_holds_on_plants_of_real_size(seed):
    plant = plant_of(planted(seed).problem)
    hold_to_the_checker(plant, seed, 8)
    assert annealed(plant, 20_000)[1].valid


@pytest.mark.parametrize("seed", range(8))
def test_decoding_from_the_first_change_gives_what_decoding_afresh_does(seed):
    for encoding, solution in wander(plant_of(planted(seed).problem), seed, 15):
        decoder = encoding.decoder
        decoder.decode(solution, False)
        incremental = decoder.cost, decoder.penalty
        decoder.decode(PriorityList(solution.lots, list(solution.kept)), False)
        assert (decoder.cost, decoder.penalty) == pytest.approx(incremental)


@pytest.mark.parametrize(("name", "runs"), [("example1-quality", 1), ("example1-cleaning", 0)])
def test_it_takes_a_quality_run_where_that_pays(name, runs):
    _, verdict = annealed(instance(name), 5_000)
    assert (verdict.objective, len(verdict.quality_runs)) == (300 + 100 * runs, runs)


@pytest.mark.parametrize(
    "path",
    sorted(set(RULES.glob("*.json")) - {RULES / "expected.json"}),
    ids=lambda path: path.stem,
)
def test_it_reaches_the_answer_of_each_plant_rule(path):
    answers = json.loads((RULES / "expected.json").read_text())
    _, verdict = annealed(plant_of(path), 3_000)
    assert verdict.valid
    assert verdict.objective == pytest.approx(answers[path.stem]["objective"])


def test_a_batch_takes_up_an_input_that_cannot_be_kept():
    brew, ferment = {"max_batch": 50, "batch_multiple": 25}, {"min_batch": 25, "max_batch": 50}
    schedule = first_decoding(two_stages({"capacity": 0}, brew, ferment, [44]))
    assert [batch.size for batch in schedule.batches] == [50, 50]


@pytest.mark.parametrize(
    ("multiple", "least", "most"), [(0.6, 1.8, 3), (0.1, 0.3, 0.7), (0.7, 2.1, 4.9)]
)
def test_multiples_reach_both_limits_whatever_their_rounding(multiple, least, most):
    sizes = {"batch_multiple": multiple, "min_batch": least, "max_batch": most}
    for amount, size in ((least / 3, least), (most, most)):
        schedule = first_decoding(two_stages({}, {"max_batch": 9}, sizes, [amount]))
        packed = [batch.size for batch in schedule.batches if batch.task == "Pack"]
        assert packed == [pytest.approx(size)]


def test_what_would_spoil_goes_to_another_order():
    fixed = {"min_batch": 10, "max_batch": 10}
    schedule = first_decoding(two_stages({}, fixed, fixed, [4, 6], {"shelf_life": 2}))
    assert sorted(shipment.amount for shipment in schedule.shipments) == [4, 6]


def test_perishable_stock_that_has_no_room_is_thrown_away():
    middle = {"capacity": 5, "shelf_life": 3, "waste_cost": 1}
    large = {"min_batch": 99, "max_batch": 99}
    document = two_stages(middle, {"max_batch": 1}, large, [])
    document["receipts"] = [{"material": "Mid", "amount": 8, "at": 2}]
    assert [tuple(row[1:]) for row in sorted(first_decoding(document).disposals)] == [
        (2, 3),
        (5, 5),
    ]


@pytest.mark.parametrize("name", ["small-shop", "small-shop-firm"])
def test_a_small_shop_reaches_its_optimum(name):
    _, verdict = annealed(instance(name), 30_000)
    assert verdict.valid
    assert verdict.objective == pytest.approx(62_436)


@pytest.mark.parametrize(("name", "least"), [("paint-24", 310_291), ("resins", 238_015)])
def test_a_factory_is_well_filled_with_little_work(name, least):
    _, verdict = annealed(instance(name), 30_000)
    assert verdict.valid
    assert verdict.objective > least
    assert verdict.quality_runs


@pytest.mark.parametrize("seed", [2150, 4224, 4724])
def test_tight_plants_with_shelf_lives_get_a_schedule(seed):
    assert annealed(plant_of(planted(seed).problem), 60_000)[1].valid


def test_a_replan_with_nothing_changed_starts_from_the_old_plan():
    checked = 0
    for seed in range(40):
        document = random_plant(seed)
        if (old := optimum(plant_of(document), "flow").schedule) and old.batches:
            replan = random_replan(document, old, seed)["replan"] | {"move_cost": 1e6}
            plant = plant_of(document | {"replan": replan})
            _, verdict = annealed(plant, 500)
            checked += verdict.valid and not verdict.totals.move_cost
    assert checked >= 15


UNCOMPILED = """
import sys
from importlib.machinery import FileFinder, SourceFileLoader

def sources_only(path):
    if not path.endswith("dispatch/core"):
        raise ImportError
    return FileFinder(path, (SourceFileLoader, [".py"]))

sys.path_hooks.insert(0, sources_only)
from tests.search.test_dispatch import *
assert not COMPILED
for seed in range(25):
    hold_to_the_checker(plant_of(longer_plant(seed)), seed, 10)
print(annealed(instance("small-shop"), 500)[1].objective)
"""


def test_the_inner_loop_is_compiled_and_gives_the_same_uncompiled():
    require("gcc")
    assert COMPILED
    run = subprocess.run([sys.executable, "-c", UNCOMPILED], cwd=ROOT, capture_output=True)
    assert not run.returncode, run.stderr.decode()
    assert float(run.stdout) == pytest.approx(annealed(instance("small-shop"), 500)[1].objective)
