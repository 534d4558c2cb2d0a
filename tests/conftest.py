import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every program that the tests need, so there a missing one is a failure."""
    report = yield
    if os.environ.get("BATCHWRIGHT_NO_SKIPS") and report.skipped:
        reason = str(report.longrepr)
        if "is not installed" in reason:
            report.outcome, report.longrepr = "failed", reason
    return report
