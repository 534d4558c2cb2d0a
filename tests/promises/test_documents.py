"""Problems that a release solved, with its results. They must still mean the same."""

import gzip
import json
from pathlib import Path

import pytest

import batchwright

RECORD = Path(__file__).parent / "record" / "documents-0.1.0.json.gz"
SOLVED = json.loads(gzip.decompress(RECORD.read_bytes()))


@pytest.mark.parametrize("name", SOLVED)
def test_a_released_result_checks_with_the_same_worth_on_the_same_grid(name):
    problem, result = batchwright.load(SOLVED[name]["problem"]), SOLVED[name]["result"]
    grid = result["time"]["step"], result["time"]["horizon"]
    assert (float(problem.time.step), problem.time.at(problem.time.periods)) == pytest.approx(grid)
    check = batchwright.check(problem, result)
    assert check.violations == ()
    assert check.objective == pytest.approx(result["objective"], rel=1e-6, abs=1e-5)
    for key, total in result["totals"].items():
        assert check.totals[key] == pytest.approx(total, rel=1e-6, abs=1e-4), key
    warned = {(warning["path"], warning["code"]) for warning in result["warnings"]}
    rounded = {(each.path, each.code) for each in problem.warnings if each.code == "rounded"}
    assert rounded == {warning for warning in warned if warning[1] == "rounded"}
