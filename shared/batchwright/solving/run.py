"""One solve from start to stop."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Generator, Iterator
from queue import Empty

from batchwright.finishing import finish
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.options import Options
from batchwright.processes import messages
from batchwright.processes.messages import Built, Ended, Found, Proven
from batchwright.processes.search_process import SearchProcess
from batchwright.result.model import SolveReport
from batchwright.schedule import Schedule
from batchwright.search.context import SearchConfig
from batchwright.solving.choices import choose
from batchwright.solving.params import RUN, STOPPING
from batchwright.solving.pool import Failure, ProcessPool
from batchwright.solving.state import SolveState
from batchwright.solving.stopping import Stopping
from batchwright.solving.trimming import trim_best


class Run:
    """The event loop of a solve: it reads the searches' messages, checks them, and stops."""

    def __init__(
        self,
        plant: Plant,
        options: Options,
        began: float,
        stop: threading.Event | None = None,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self._plant, self._options, self._log = plant, options, log
        self._choices = choose(plant, options)
        self.state = SolveState(plant, began, log)
        self._stopping = Stopping(options, began, stop)
        self.stopped_by: str | None = None
        self.failure: Failure | None = None
        self.interrupted = False
        self._size = Built(0, 0, 0, 0.0)
        self._lazy_rows = 0
        self._unchecked: Found | None = None
        self._changed = False

    def report(self) -> SolveReport:
        return SolveReport(
            framework=self._choices.framework,
            solver=self._choices.solver,
            seconds=round(self.state.seconds, 3),
            rows=self._size.rows,
            columns=self._size.columns,
            binaries=self._size.binaries,
            lazy_rows=self._lazy_rows,
            progress=self.state.progress(),
            build_seconds=round(self._size.seconds, 3),
            peak_memory=round(self._pool.peak_memory, 1) or None,
            rejected=self.state.rejected,
        )

    def follow(self, start: Schedule | None = None) -> Generator[None]:
        """Yields whenever there is news, and returns when the solve is over."""
        for schedule in (start, self._plant.past.schedule if self._plant.past else None):
            if schedule is not None:
                self._changed |= self.state.consider(schedule, "the start", trusted=False)
        self._pool = ProcessPool(self._config(), self.state, self._options)
        try:
            yield from self._until_stopped()
        except KeyboardInterrupt:
            self.stopped_by, self.interrupted = "user", True
        finally:
            self._pool.terminate_all()
        self._check_newest()
        if self.state.status in ("optimal", "infeasible"):
            self.stopped_by, self.failure = "proof", None

    def finish(self) -> None:
        """Tidy the incumbent after `follow`. Only a search that ran its course is trimmed first."""
        if self.interrupted or self.stopped_by is None:
            return
        with contextlib.suppress(KeyboardInterrupt):
            if self._options.search != "exact" and self.stopped_by != "user":
                trim_best(self._config(), self.state)
            self._finish_incumbent()
        self.state.withdraw_beaten_bounds()
        if self.state.status == "optimal":
            self.stopped_by = "proof"

    def _finish_incumbent(self) -> None:
        if best := self.state.incumbent:
            left = 0.0 if self.stopped_by == "user" else self._stopping.until - time.monotonic()
            seconds = min(max(left, STOPPING.min_finishing), STOPPING.max_finishing)
            if (finished := finish(self._plant, best.schedule, seconds)) is not best.schedule:
                self.state.swap_for_equal(finished, "finishing")

    def _config(self) -> SearchConfig:
        choices = self._choices
        return SearchConfig(
            self._plant,
            choices.solver,
            choices.framework,
            choices.lazy,
            until=self._stopping.until,
            gap=self._options.gap,
            tolerance=choices.tolerance,
            threads=choices.threads,
            seed=self._options.seed,
            memory=choices.memory * RUN.model_share,
            verbose=self._log is not None,
        )

    def _until_stopped(self) -> Iterator[None]:
        next_news = next_weighing = 0.0
        while not self.stopped_by:
            self._read_inbox()
            now = time.monotonic()
            closing = self._unchecked and self._stopping.is_near(
                self._unchecked.solution.cost, self.state.bound
            )
            due = now >= next_news or closing or not self._pool.processes
            if due:
                self._check_newest()
            if now >= next_weighing:
                self._pool.enforce_memory_limit(self._choices.memory)
                next_weighing = now + 2 * RUN.tick
            if not self._pool.processes and self._pool.last_failure:
                self.failure = self._pool.last_failure
                return
            self.stopped_by = self._stopping.reason(self.state, working=bool(self._pool.processes))
            if self._pool.time_slicer:
                self._pool.time_slicer.tick(self.state.cost - self.state.bound)
            if due and self._changed and not self.stopped_by:
                self._changed = False
                yield
                next_news = now + min((time.monotonic() - now) / RUN.own_share, RUN.max_silence)

    def _read_inbox(self) -> None:
        """Handle all messages that have come, waiting up to a tick for the first."""
        until = time.monotonic() + RUN.tick
        try:
            self._take(*self._pool.inbox.get(timeout=RUN.tick))
            while time.monotonic() < until:
                self._take(*self._pool.inbox.get_nowait())
        except Empty:
            pass

    def _take(self, process: SearchProcess, message: messages.Message) -> None:
        if isinstance(message, messages.LogLine) and self._log and message.line:
            self._log(message.line)
        elif isinstance(message, messages.Remark):
            self.state.log(message.line)
        elif process not in self._pool.processes:
            return
        elif isinstance(message, Found):
            self._take_solution(process, message)
        elif isinstance(message, Proven):
            self._take_bound(process, message)
        elif isinstance(message, messages.Rejected):
            self.state.reject(*message)
        elif isinstance(message, Built):
            self._size = max(self._size, message)
        elif isinstance(message, messages.LazyRowsAdded):
            self._lazy_rows += message.rows
        elif isinstance(message, messages.Pause) and self._pool.time_slicer:
            self._pool.time_slicer.improver_paused()
        elif isinstance(message, Ended):
            self._take_ending(process, message)

    def _take_solution(self, process: SearchProcess, found: Found) -> None:
        known = self._unchecked.solution.cost if self._unchecked else self.state.cost
        if found.solution.cost < known:
            self._unchecked = found
            self._pool.broadcast(process, found)
            if self._pool.time_slicer:
                self._pool.time_slicer.credit(process, known - found.solution.cost)

    def _take_bound(self, process: SearchProcess, proven: Proven) -> None:
        known = self.state.bound
        if self.state.update_bound(*proven):
            self._changed = True
            self._pool.broadcast(process, Proven(self.state.bound, proven.method))
            if self._pool.time_slicer:
                self._pool.time_slicer.credit(process, self.state.bound - known)
            self._pool.check_bounds()

    def _check_newest(self) -> None:
        if self._unchecked:
            found, self._unchecked = self._unchecked, None
            self._changed |= self.state.consider(found.solution.schedule, found.method)
            self._pool.check_bounds()

    def _take_ending(self, process: SearchProcess, ended: Ended) -> None:
        self._check_newest()
        if ended.how == "unbounded":
            message = "the objective has no limit. Limit what can be bought, stored or sold."
            raise ProblemError([Finding("/objective", "unbounded", message)])
        if process in self._pool.processes:
            self._pool.handle_exit(process, ended, had_cause=self._stopping.has_cause(self.state))
