"""What a later attempt makes of the bound that an earlier one proved."""

from dataclasses import replace

import pytest

import batchwright
from batchwright_server.jobs.leases import Lease
from batchwright_server.worker.journal import Journal
from tests.server.harness import quick


@pytest.fixture(scope="module")
def solved():
    return batchwright.solve(quick())


# This attempt's schedule is worth 400. Each case: the stored objective and bound, this attempt's
# own bound, and what is reported.
CASES = {
    "the earlier is tighter": ((300, 500), 600, ("feasible", 500, 0.25)),
    "there is no other yet": ((300, 500), None, ("feasible", 500, 0.25)),
    "the later is tighter": ((300, 600), 500, ("feasible", 500, 0.25)),
    "a schedule beats it": ((300, 350), 600, ("feasible", 600, 0.5)),
    "a schedule meets it": ((300, 400), 600, ("optimal", 400, 0)),
    "it was proven already": ((400, 400), None, ("optimal", 400, 0)),
    "lower is better": ((500, 300), 200, ("feasible", 300, 0.25)),
}


@pytest.mark.parametrize("case", CASES)
def test_the_tightest_bound_that_still_holds_is_reported(solved, case):
    (objective, earlier), own, expected = CASES[case]
    best = solved.to_dict() | {"objective": objective}
    journal = Journal(Lease(None, "job", "token", 2, 1.0, quick(), [], best, earlier))
    journal.note(replace(solved, status="feasible", bound=own))
    report = journal.last_report("finished", "time_limit", None)
    for told in (report.figures, report.result):
        assert (told["status"], told["bound"], told["gap"]) == expected
