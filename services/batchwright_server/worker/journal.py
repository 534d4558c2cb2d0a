"""What an attempt has found so far, joined to what earlier attempts left."""

from __future__ import annotations

import time
from collections import deque
from dataclasses import replace
from typing import TYPE_CHECKING

from batchwright_server.jobs.leases import Ending, Lease, Report
from batchwright_server.jobs.model import JSON

if TYPE_CHECKING:
    from batchwright.result import Result

# A schedule is stored at most once a second, and storing takes at most a twentieth of the time.
STORING_PAUSE, STORING_SHARE = 1.0, 20


class Journal:
    """An attempt's log lines and latest result, and which of them the store has yet to see."""

    def __init__(self, lease: Lease) -> None:
        self.lease = lease
        self.latest: Result | None = None
        self._began = time.monotonic()
        self._lines: deque[str] = deque(maxlen=2000)
        self._told: Result | None = None
        self._quiet_until = 0.0

    @property
    def seconds(self) -> float:
        return self.lease.seconds_spent + time.monotonic() - self._began

    def write(self, text: str) -> None:
        for line in text.splitlines():
            self._lines.append(line[:500].encode(errors="replace").decode())

    def note(self, result: Result) -> None:
        """Keep a snapshot, unless it would put nothing in place of a stored schedule."""
        if result.objective is not None or self.lease.best is None:
            self.latest = with_earlier_bound(result, self.lease)

    def tell(self, heartbeat_due: bool) -> bool:
        """Report any news, or else only renew the lease. True if a report was made."""
        began, result = time.monotonic(), self.latest
        # News is only ever put off: it stays news until a report with it has gone through.
        news = result if result is not self._told and began >= self._quiet_until else None
        lines = list(self._lines)
        if not (news or lines or heartbeat_due):
            return False
        report = Report(self.seconds, lines)
        if news:
            report = replace(report, figures=figures(news), counts=counts(news))
            if news.objective is not None and not same_schedule(news, self._told):
                report = replace(report, result=self._document(news) | {"stopped_by": None})
        self.lease.report(report)
        for _ in lines:
            self._lines.popleft()
        self._told = news or self._told
        if report.result:
            self._quiet_until = began + max(
                STORING_PAUSE, STORING_SHARE * (time.monotonic() - began)
            )
        return True

    def last_report(self, ending: Ending, stopped_by: str | None, failure: str | None) -> Report:
        report = Report(self.seconds, list(self._lines), ending=ending, failure=failure)
        result, finished = self.latest, ending == "finished"
        if result is None:
            # The stored schedule stands, and is read with the job's `stopped_by`.
            return replace(report, figures={"stopped_by": stopped_by} if finished else None)
        report = replace(report, figures=figures(result), counts=counts(result))
        if finished or result.objective is not None:
            report = replace(report, result=self._document(result) | {"stopped_by": stopped_by})
        if finished:
            report = replace(report, figures=figures(result) | {"stopped_by": stopped_by})
        return report

    def _document(self, result: Result) -> JSON:
        document = result.to_dict()
        document["warnings"] = [*self.lease.file_warnings, *document["warnings"]]
        if spent := self.lease.seconds_spent:
            solve = document["solve"]
            before = self.lease.best["solve"]["progress"] if self.lease.best else []
            since = [point | {"seconds": point["seconds"] + spent} for point in solve["progress"]]
            whole = {"seconds": solve["seconds"] + spent, "progress": before + since}
            document["solve"] = solve | whole
        return document


def with_earlier_bound(result: Result, lease: Lease) -> Result:
    """A bound proven by an earlier attempt still holds, and may beat what this one has yet."""
    objective, bound, earlier = result.objective, result.bound, lease.bound
    if objective is None or earlier is None or lease.best is None:
        return result
    if objective == earlier:
        return replace(result, status="optimal", bound=earlier)
    beaten = (earlier - lease.best["objective"]) * (earlier - objective) <= 0
    if beaten or (bound is not None and abs(bound - objective) <= abs(earlier - objective)):
        return result
    return replace(result, bound=earlier)


def figures(result: Result) -> JSON:
    return {name: getattr(result, name) for name in ("status", "objective", "bound", "gap")}


def same_schedule(result: Result, other: Result | None) -> bool:
    return other is not None and result.schedule is other.schedule


def counts(result: Result) -> dict[str, int]:
    return {"rejected": result.solve.rejected, "lazy_rows": result.solve.lazy_rows}
