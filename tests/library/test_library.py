import json
import subprocess
import sys

import pytest

import batchwright
from batchwright.result.schemas import ResultSchema
from tests.checker.works import PROBLEM, SCHEDULE
from tests.plants import batch, changed, kinds, order, reactor
from tests.support import INSTANCES, instance

EXAMPLE = INSTANCES / "paper" / "example1-dilution.json"


def test_solve_save_and_check_by_file_name(tmp_path):
    result = batchwright.solve(str(EXAMPLE), time_limit=60)
    assert (result.status, result.objective, result.gap) == ("optimal", 400, 0)
    (run,) = result.quality_runs
    assert (run["batches"], run["volume"]) == (3, 300)
    assert run["impurity"] == pytest.approx(0.5 / 300)
    batchwright.save(result, tmp_path / "result.json")
    check = batchwright.check(EXAMPLE, tmp_path / "result.json")
    assert (check.valid, check.objective, check.totals) == (True, 400, result.totals)


def test_every_result_of_a_stream_fits_the_schema_and_only_the_last_has_stopped():
    problem = changed(PROBLEM, time__start="2026-03-29T00:00", time__zone="Europe/Berlin")
    *snapshots, last = batchwright.stream(problem, start=SCHEDULE)
    assert snapshots and not any(result.stopped_by for result in snapshots)
    assert last.stopped_by and min(result.objective for result in snapshots) >= 1561
    for result in (*snapshots, last):
        document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        assert ResultSchema().validate(document) == {}
        assert batchwright.check(problem, document).objective == pytest.approx(result.objective)
    assert last.batches[0]["start_time"] == "2026-03-28T23:00:00+01:00"
    assert {len(levels) for levels in last.stock.values()} == {11}


def test_an_infeasible_result_fits_the_schema():
    document = batchwright.solve(reactor(materials__1__final_min=700)).to_dict()
    assert ResultSchema().validate(document) == {}
    assert (document["objective"], document["bound"], document["gap"]) == (None, None, None)


def test_a_start_that_breaks_a_rule_is_set_aside_with_a_warning():
    result = batchwright.solve(
        reactor(materials__1__price=1), start={"batches": [batch("MakeA", 9)]}
    )
    assert result.objective == 600
    assert [warning.code for warning in result.warnings] == ["start_not_used"]
    assert batchwright.solve(result.problem).warnings == ()


def test_a_conflict_found_without_a_solver_still_names_what_auto_stands_for():
    refused = batchwright.solve(reactor(materials__1__final_min=700)).solve
    solved = batchwright.solve(reactor()).solve
    assert (refused.framework, refused.solver) == (solved.framework, solved.solver)


@pytest.mark.parametrize("options", [{}, {"solver": "gurobi"}])
def test_validate_refuses_amounts_too_far_apart_as_solve_does(options):
    document = reactor(
        tasks__0__runs_on__0__max_batch=1e10, orders=[order("O", "A", 25, 6)], options=options
    )
    for judge in (batchwright.validate, batchwright.solve):
        with pytest.raises(batchwright.ProblemError) as caught:
            judge(document)
        assert kinds(caught.value.errors) == [("/tasks", "out_of_scale")]


def test_validate_only_warns_of_what_another_machine_might_solve():
    eager = instance("scale/kondili-1000-quality") | {
        "options": {"framework": "stn", "lazy": False}
    }
    validation = batchwright.validate(eager)
    assert validation.valid
    assert kinds(validation.warnings)[-1] == ("/options/lazy", "model_too_big")


def test_a_document_is_not_taken_for_a_result_to_save(tmp_path):
    with pytest.raises(TypeError, match="save takes a Result"):
        batchwright.save(SCHEDULE, tmp_path / "result.json")


def test_a_bad_option_is_refused_before_the_stream_is_read():
    with pytest.raises(batchwright.ProblemError, match="/options/solver"):
        batchwright.stream(reactor(), solver="cplex")


@pytest.mark.parametrize("source", [None, 3, [reactor()]])
@pytest.mark.parametrize("orders", [None, "orders.csv"])
def test_what_is_no_problem_is_refused(source, orders):
    with pytest.raises(batchwright.ProblemError, match="a problem is an object"):
        batchwright.load(source, orders=orders)


def test_a_problem_and_a_result_in_each_others_place_are_recognised():
    with pytest.raises(batchwright.ProblemError, match="this is a result"):
        batchwright.check({"status": "optimal", **SCHEDULE}, PROBLEM)
    with pytest.raises(batchwright.ProblemError, match="this is a problem"):
        batchwright.check(PROBLEM, PROBLEM)


def test_every_export_loads():
    assert all(getattr(batchwright, name).__name__ == name for name in dir(batchwright))


def test_the_checker_loads_no_schema_and_no_solver():
    code = "import sys, batchwright.checker; print({'marshmallow', 'mip'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
