"""The benchmark's harness, and the plants that it measures on."""

import json

import pytest

import batchwright
from benchmarks.factory import factory
from benchmarks.runs import Goal, Point, Run
from benchmarks.targets import known_answers
from benchmarks.targets.bench import Bench
from benchmarks.targets.factories import FACTORIES, best_known
from tests.support import instance


def run_of(*points, maximises=True, memory=100, status="feasible"):
    return Run(status, points, maximises, memory, rejected=0, finished=True)


@pytest.mark.parametrize("name", FACTORIES)
def test_a_best_known_schedule_is_valid_and_worth_its_figure(name):
    check = batchwright.check(instance(f"factories/{name}"), instance(f"factories/known/{name}"))
    assert (check.violations, check.objective) == ((), pytest.approx(best_known(name)))


def test_the_factory_grows_with_its_size():
    for size in (1, 3):
        plant = factory(size)
        assert len(plant["orders"]) == 30 * size
        assert len({order["material"] for order in plant["orders"]}) == 12 * size
        assert batchwright.validate(plant).conflicts == ()


def test_a_goal_follows_the_sense_of_the_objective():
    points = Point(1), Point(2, 10), Point(3, 8, 7, 0.125), Point(4, 8, 8, 0)
    run = run_of(*points, maximises=False)
    goals = Goal(), Goal(9), Goal(9, gap=0.1), Goal(7)
    assert [run.time_to(goal) for goal in goals] == [2, 3, 4, None]
    assert run_of(*points).time_to(Goal(9)) == 2


@pytest.mark.parametrize(
    ("run", "verdict"),
    [
        (run_of(Point(2.5, 10)), "met"),
        (run_of(Point(2.5, 9), Point(3.5, 10)), "**missed**"),
        (run_of(Point(1, 10), memory=2500), "**missed**: too much memory"),
        (run_of(Point(1, 10), status="failed"), "**missed**: the solve failed"),
    ],
)
def test_a_row_says_whether_its_target_is_met(run, verdict, capsys):
    bench = Bench()
    bench.judge_time("plant", "10", run, Goal(10), within=3)
    assert capsys.readouterr().out.endswith(f"| {verdict} |\n")
    assert bool(bench.missed) == (verdict != "met")


def test_one_run_is_logged_and_serves_a_second_question(tmp_path):
    bench = Bench(log=tmp_path / "runs.jsonl")
    run = bench.solve("example1-quality")
    assert (run.status, run.last.objective, run.finished) == ("optimal", 400, True)
    assert run.memory > 10
    assert bench.solve("example1-quality", until=Goal(300)) is run
    assert json.loads(bench.log.read_text())["case"] == "example1-quality"


def test_absent_published_benchmarks_are_announced(tmp_path, capsys):
    known_answers.public(Bench(public=tmp_path))
    assert "Not run" in capsys.readouterr().out
