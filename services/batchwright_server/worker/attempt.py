"""One attempt at a job, from its claim to its last report."""

from __future__ import annotations

import logging
import threading
import time
from itertools import count

from batchwright.library import stream
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem, with_options
from batchwright.solving import SolveError
from batchwright_server.jobs.leases import Lease, Report
from batchwright_server.jobs.store import StoreError
from batchwright_server.settings import Settings
from batchwright_server.worker.journal import Journal

log = logging.getLogger(__name__)
TICK = 0.25
BEATS_PER_LEASE = 5
LEAST_SECONDS = 1.0


class Attempt:
    """One solve of a claimed job, with the thread that reports on it and renews its lease."""

    def __init__(self, lease: Lease, settings: Settings, threads: int, worker: str) -> None:
        self.lease = lease
        self.settings = settings
        self.threads = threads
        self.journal = Journal(lease)
        self.log = logging.LoggerAdapter(log, {"job_id": lease.job_id, "worker": worker})
        self._stop = threading.Event()
        self._solved = threading.Event()
        self._handing_back = False
        self._reporter_error: Exception | None = None

    def run(self) -> None:
        self.log.info("attempt %d starts", self.lease.attempt)
        reporter = threading.Thread(target=self._keep_reporting, name="reporter", daemon=True)
        reporter.start()
        outcome: str | Exception | None
        try:
            outcome = self._solve()
        except Exception as error:
            outcome = error
        self._solved.set()
        reporter.join()
        self._deliver(self._last_report(self._reporter_error or outcome))

    def hand_back(self) -> None:
        self._handing_back = True
        self._stop.set()

    def _solve(self) -> str | None:
        """Solve the job, and return what stopped the solve."""
        problem, best, stopped_by = self._problem(), self.lease.best, None
        options = problem.options
        self.journal.write(
            f"Attempt {self.lease.attempt}: {options.time_limit:.1f} s, threads {options.threads}"
            + (f", from the schedule worth {best['objective']}" if best else "")
        )
        for result in stream(problem, start=best, stop=self._stop, log=self.journal.write):
            self.journal.note(result)
            stopped_by = result.stopped_by
        return stopped_by

    def _problem(self) -> Problem:
        """The problem with the time it has left, and no more than this worker's share."""
        problem = read_problem(self.lease.document)
        asked = problem.options
        left = asked.time_limit - self.lease.seconds_spent
        return with_options(
            problem,
            time_limit=max(left, min(LEAST_SECONDS, asked.time_limit)),
            threads=min(asked.threads or self.threads, self.threads),
            memory_limit=self.settings.memory_for(asked),
        )

    def _last_report(self, outcome: str | Exception | None) -> Report:
        last = self.journal.last_report
        if isinstance(outcome, ProblemError):
            # The API took it, so this worker differs, say by a solver. Trying again won't help.
            reasons = " ".join(map(str, outcome.errors))
            return last("failed", None, f"The worker refuses the problem. {reasons}")
        if isinstance(outcome, Exception):
            self.log.error("attempt %d failed", self.lease.attempt, exc_info=outcome)
            if not isinstance(outcome, SolveError):
                return last("solver_failed", None, "an internal error; see the worker's log.")
            if outcome.best:
                self.journal.note(outcome.best)
            if not self._handing_back:
                return last("solver_failed", None, str(outcome).partition("\n")[0])
        if isinstance(outcome, Exception) or (outcome == "user" and self._handing_back):
            return last("shutdown", None, None)
        return last("finished", outcome, None)

    def _keep_reporting(self) -> None:
        beat, reported = self.settings.lease_seconds / BEATS_PER_LEASE, time.monotonic()
        while not self._solved.wait(min(TICK, beat)):
            try:
                if not self.lease.wanted():
                    self._stop.set()
                if self.journal.tell(heartbeat_due=time.monotonic() - reported >= beat):
                    reported = time.monotonic()
            except StoreError:
                pass  # The solve carries on, and the journal keeps what it could not tell.
            except Exception as error:
                # With nobody to renew its lease, the job would soon run twice.
                self._reporter_error = error
                self._stop.set()
                return

    def _deliver(self, report: Report) -> None:
        """Wait for the store as long as it takes. To send twice is safe: once ends the lease."""
        for tries in count():
            try:
                state = self.lease.report(report)
            except StoreError as error:
                if not tries:
                    self.log.warning("waits for the store to take its result", exc_info=error)
                time.sleep(TICK)
            else:
                self.log.info("attempt %d ends; the job is %s", self.lease.attempt, state or "gone")
                return
