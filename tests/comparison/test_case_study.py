import math
import re
import sys

import pytest

from batchwright.comparison import Variant, WarmStart
from batchwright.problem.reading import with_options
from batchwright.schedule import Schedule
from benchmarks.case_study import kondili, time_to_gap
from tests.launching import succeed
from tests.support import ROOT


def test_a_run_is_stopped_by_its_cpu_time_and_claims_no_proof():
    problem = with_options(kondili("quality", 100), time_limit=86_400, threads=1)
    timing = time_to_gap(problem, Variant("rtn", False, "highs"), WarmStart(Schedule(), 0), 0.2)
    assert timing.seconds == math.inf
    assert timing.cell.startswith("over 0.2")


@pytest.mark.slow
def test_the_study_prints_a_time_for_each_variant():
    flags = ["--timed", "--periods", "4", "5", "--solvers", "highs"]
    printed = succeed(sys.executable, "-m", "benchmarks.case_study", *flags, cwd=ROOT, timeout=600)
    assert len(re.findall(r"\| \d+\.\d \| \d+\.\d \|$", printed, re.MULTILINE)) == 14
