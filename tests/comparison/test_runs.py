import threading

import pytest

from batchwright.comparison import Variant, compare, variants, write_comparison
from batchwright.comparison.quality import without_quality
from batchwright.plant.build import build_plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.reading import read_problem, with_options
from batchwright.solving import available_solvers
from tests.support import instance


def example(**changes):
    return read_problem({**instance("paper/example1-quality"), **changes})


def comparison(problem, chosen):
    return write_comparison(problem, list(compare(problem, chosen)))


def test_every_variant_proves_the_same_optimum_on_both_solvers():
    runs = comparison(example(), variants(solvers=["highs", "cbc"]))["runs"]
    models = ["stn eager", "stn lazy", "rtn", "uopss eager", "uopss lazy"]
    assert [(run["solver"], run["model"]) for run in runs] == [
        (solver, model) for solver in ("highs", "cbc") for model in models
    ]
    for run in runs:
        assert (run["outcome"], run["objective"], run["bound"]) == ("optimal", 400, 400)
        assert 0 < run["seconds_to_gap"] <= run["seconds"]
        assert run["progress"][-1]["gap"] == 0
    assert runs[1]["rows"] < runs[0]["rows"] < runs[3]["rows"]


def test_the_options_in_the_file_do_not_leak_into_a_variant():
    problem = example(options={"framework": "stn", "lazy": True})
    runs = list(compare(problem, variants(["rtn", "auto"])))
    assert [run.result.solve.framework for run in runs] == ["rtn", "flow"]


def test_a_model_that_is_too_big_is_a_row_and_the_rest_go_on():
    problem = with_options(read_problem(instance("scale/kondili-1000-quality")), time_limit=0.5)
    eager, lazy = comparison(problem, variants(["stn"]))["runs"]
    assert (eager["outcome"], eager["rows"], eager["progress"]) == ("refused", None, [])
    assert "lazy" in eager["message"]
    assert lazy["stopped_by"] == "time_limit"


def test_a_run_over_its_memory_cap_is_a_row(monkeypatch):
    # An estimate that falls short lets the run begin.
    monkeypatch.setattr("batchwright.formulations.size.megabytes", lambda *_, **__: 0)
    problem = with_options(read_problem(instance("scale/kondili-1000-quality")), memory_limit=128)
    (run,) = comparison(problem, variants(["stn"], lazy=False))["runs"]
    assert run["outcome"] == "over_memory"
    assert "memory" in run["message"]


@pytest.mark.skipif("gurobi" in available_solvers(), reason="Gurobi is present")
def test_a_missing_solver_is_an_error_before_any_run():
    with pytest.raises(ProblemError, match="gurobi"):
        next(compare(example(), variants(solvers=["highs", "gurobi"])))


def test_a_stop_skips_the_remaining_runs():
    stop = threading.Event()
    runs = compare(example(), variants(), stop=stop)
    next(runs)
    stop.set()
    assert list(runs) == []


@pytest.mark.parametrize("search", ["exact", "auto"])
def test_quality_runs_are_worth_a_batch_in_example_1(search):
    found = comparison(example(), variants(["auto"], search=search, also_without_quality=True))
    assert [run["objective"] for run in found["runs"]] == [300, 400]
    assert found["quality"] == {"gain": 100, "at_least": 100, "at_most": 100, "essential": False}


def needing_both_products(**changes):
    document = instance("paper/example1-quality")
    # The example already asks for one batch of A.
    orders = [{"name": "Two of B", "material": "B", "amount": 200}]
    return {**document, "orders": orders, **changes}


def test_a_gain_is_positive_under_an_objective_that_is_minimised():
    # The cleaning's hour lies between A and two of B; a run of two needs none.
    document = needing_both_products(objective="makespan")
    next(rule for rule in document["changeovers"] if "quality" in rule)["quality"] = {"batches": 2}
    found = comparison(read_problem(document), variants(["rtn"], also_without_quality=True))
    assert [run["objective"] for run in found["runs"]] == [4, 3]
    assert found["quality"]["gain"] == 1


def test_a_change_with_only_a_quality_run_is_forbidden_without_it():
    document = needing_both_products()
    del next(rule for rule in document["changeovers"] if "quality" in rule)["duration"]
    problem = read_problem(document)
    (unit,) = build_plant(without_quality(problem)).units.values()
    assert set(unit.changes.values()) == {((), None)}
    found = comparison(problem, variants(["rtn"], also_without_quality=True))
    assert [run["outcome"] for run in found["runs"]] == ["infeasible", "optimal"]
    assert found["quality"]["essential"]


def test_leaving_out_quality_runs_needs_some():
    problem = read_problem(instance("paper/example1-cleaning"))
    with pytest.raises(ProblemError, match="no rule offers a quality run"):
        next(compare(problem, [Variant("rtn", False, "auto", quality=False)]))
