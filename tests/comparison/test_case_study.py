import runpy
import subprocess
import sys

import pytest

from tests.support import ROOT

SCRIPT = ROOT / "benchmarks" / "case_study.py"


def run(seconds=None, gap=None):
    return {"seconds_to_gap": seconds, "gap": gap}


@pytest.mark.parametrize(
    ("one", "other", "wins"),
    [
        (run(1, 0.01), run(2, 0.0), True),
        (run(1.9, 0.01), run(2, 0.01), False),
        (run(9, 0.01), run(gap=0.011), True),
        (run(gap=0.05), run(gap=0.2), True),
        (run(gap=0.5), run(), True),
        (run(gap=500), run(), False),  # next to nothing scheduled is no better than nothing
    ],
)
def test_only_a_clear_lead_counts(one, other, wins):
    beats = runpy.run_path(str(SCRIPT))["beats"]
    assert beats(one, other) is wins
    assert not beats(other, one)


@pytest.mark.slow
def test_the_study_prints_a_row_for_each_variant():
    flags = ["--timed", "--periods", "4", "--solvers", "highs", "--seconds", "180"]
    done = subprocess.run(
        [sys.executable, SCRIPT, *flags], capture_output=True, text=True, check=True
    )
    assert sum(line.endswith(" s** |") for line in done.stdout.splitlines()) == 14
    assert "| uopss lazy against rtn |" in done.stdout
