"""What a worker does with a job: claim it, report on it, and end its attempt.

Each claim carries a new token, and a report counts only while the job still bears that token.
So a worker that was given up for dead can write nothing, and no job ends twice.
"""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field
from typing import Literal

from batchwright_server.jobs.layout import key
from batchwright_server.jobs.model import JSON
from batchwright_server.jobs.store import Store, pack, unpack

Ending = Literal["finished", "failed", "solver_failed", "shutdown"]


@dataclass(frozen=True)
class Report:
    """What a worker tells the store of its attempt: progress, and at last how it ended."""

    seconds: float
    log: list[str] = field(default_factory=list)
    figures: JSON | None = None
    counts: dict[str, int] = field(default_factory=dict)
    result: JSON | None = None
    ending: Ending | None = None
    failure: str | None = None


@dataclass(frozen=True)
class Lease:
    """A worker's hold on one job, with what it needs to solve it."""

    store: Store
    job_id: str
    token: str
    attempt: int
    seconds_spent: float
    document: JSON
    file_warnings: list[JSON]
    best: JSON | None
    bound: float | None

    def report(self, report: Report) -> str | None:
        """Store a report and renew the lease. The job's state, or None if the lease is lost."""
        figures = report.figures and {
            name: "" if value is None else str(value) for name, value in report.figures.items()
        }
        state = self.store.run(
            "report",
            pack(report.result) if report.result else "",
            id=self.job_id,
            token=self.token,
            seconds=f"{report.seconds:.3f}",
            log=report.log,
            figures=figures,
            counts=report.counts,
            ending=report.ending,
            failure=report.failure,
        )
        return state.decode() if state else None

    def wanted(self) -> bool:
        """Whether the job is still ours to solve: not stopped, deleted or in other hands."""
        token, stop = self.store.redis.hmget(key("job", self.job_id), "token", "stop")
        return token == self.token.encode() and not stop


def claim(store: Store) -> Lease | None:
    """Take a job of the highest priority: the oldest of the API key whose turn it is."""
    token = secrets.token_hex(16)
    if not (found := store.run("claim", token=token)):
        return None
    job_id, attempt, seconds, bound, problem, best = found
    submitted = unpack(problem)
    return Lease(
        store,
        job_id.decode(),
        token,
        int(attempt),
        float(seconds),
        bound=float(bound) if bound else None,
        best=unpack(best) if best else None,
        document=submitted["document"],
        file_warnings=submitted["file_warnings"],
    )
