"""A solve as its caller sees it, on real processes."""

import threading
from itertools import pairwise

import pytest

from batchwright import solving
from batchwright.checker import replay
from batchwright.problem.errors import ProblemError
from batchwright.problem.reading import read_problem, with_options
from tests.support import answers, instance

ANSWERS = {**answers("paper"), **answers("small")}


def problem(name, horizon=None, **options):
    document = instance(name)
    document["time"]["horizon"] = horizon or document["time"]["horizon"]
    return with_options(read_problem(document), **{"threads": 1, "time_limit": 300, **options})


def solved(problem, **how):
    return list(solving.stream(problem, **how))[-1]


def stopped_when(problem, enough, **how):
    stop, results = threading.Event(), []
    for result in solving.stream(problem, stop=stop, **how):
        results.append(result)
        if enough(result):
            stop.set()
    return results


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if index % 9 == 0 else pytest.mark.slow)
        for index, name in enumerate(ANSWERS)
    ],
)
def test_the_default_search_proves_the_known_answer(name):
    result = solved(problem(name, solver="cbc" if name[-1] in "147" else "highs"))
    assert (result.status, result.stopped_by) == (ANSWERS[name]["status"], "proof")
    assert result.objective == pytest.approx(ANSWERS[name].get("objective"), abs=1e-3)
    assert result.bound == result.objective
    assert result.solve.rejected == 0


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_schedule_and_bound_only_improve_until_the_gap_is_proven(solver):
    results = list(
        solving.stream(problem("scale/kondili-300-quality", 100, solver=solver, gap=0.03))
    )
    last = results[-1]
    assert [result.stopped_by for result in results] == [None] * (len(results) - 1) + ["gap"]
    assert last.status == "feasible"
    assert 0 < last.gap <= 0.03
    objectives = [r.objective for r in results if r.objective is not None]
    bounds = [r.bound for r in results if r.bound is not None]
    assert len(set(objectives)) > 1
    assert all(earlier <= later for earlier, later in pairwise(objectives))
    assert all(earlier >= later >= last.objective for earlier, later in pairwise(bounds))
    assert replay(last.plant, last.schedule).objective == pytest.approx(last.objective)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_exact_solve_streams_while_it_runs_and_stopping_keeps_the_best(solver):
    long = problem("scale/kondili-300-quality-tanks", 40, solver=solver, search="exact")
    *earlier, last = stopped_when(long, lambda result: result.gap is not None)
    assert (last.status, last.stopped_by) == ("feasible", "user")
    assert last.objective >= earlier[-1].objective
    assert last.bound > last.objective


@pytest.mark.parametrize("search", ["auto", "exact"])
def test_the_time_limit_ends_a_solve_that_is_far_from_done(search):
    result = solved(problem("scale/works-12-week", search=search, time_limit=1))
    assert result.stopped_by == "time_limit"
    assert result.status in ("feasible", "unknown")


def test_a_stall_ends_the_solve():
    result = solved(problem("scale/works-24-fortnight", stall_limit=0.2))
    assert (result.status, result.stopped_by) == ("feasible", "stall")


def test_a_start_is_never_lost():
    good = solved(problem("scale/kondili-300-plain", 60, gap=0.02))
    again = problem("scale/kondili-300-plain", 60, search="exact", time_limit=0.01)
    assert solved(again, start=good.schedule).objective >= good.objective


def test_two_searches_side_by_side_prove_the_same_optimum():
    result = solved(problem("paper/kondili-12-quality", threads=2))
    assert (result.status, result.objective) == ("optimal", pytest.approx(3368))


def test_lazy_rows_are_counted_and_the_log_is_passed_on():
    lines = []
    lazy = problem("paper/example1-cleaning", framework="stn", lazy=True, search="exact")
    result = solved(lazy, log=lines.append)
    assert (result.objective, result.solve.framework) == (300, "stn")
    assert result.solve.lazy_rows > 0
    assert any("HiGHS" in line for line in lines)


@pytest.mark.skipif("gurobi" in solving.available_solvers(), reason="Gurobi has a licence here")
def test_a_missing_solver_is_an_error_and_no_swap():
    with pytest.raises(ProblemError) as refusal:
        solved(problem("paper/example1-quality", solver="gurobi"))
    (error,) = refusal.value.errors
    assert (error.path, error.code) == ("/options/solver", "solver_missing")
    assert "highs, cbc" in error.message


def test_a_model_too_big_is_refused_with_the_option_that_works():
    eager = problem("scale/kondili-1000-quality", framework="stn", lazy=False)
    with pytest.raises(ProblemError) as refusal:
        solving.preflight(eager)
    (error,) = refusal.value.errors
    assert (error.path, error.code) == ("/options/lazy", "model_too_big")
    solving.preflight(with_options(eager, lazy=True))
