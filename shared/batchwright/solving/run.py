"""One solve from start to stop."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Generator, Iterator
from queue import Empty

from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.options import Options
from batchwright.processes import messages
from batchwright.processes.hand import Hand
from batchwright.processes.messages import Built, Ended, Found, Proven
from batchwright.result.model import SolveReport
from batchwright.schedule import Schedule
from batchwright.search.desk import Brief
from batchwright.solving.choices import choose
from batchwright.solving.crew import Crew, Loss
from batchwright.solving.standing import Standing
from batchwright.solving.stopping import Stopping
from batchwright.solving.trimming import trim_best

_TICK = 0.05
_OWN_SHARE = 0.05  # of a core, for checking and passing on


class Run:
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
        self.standing = Standing(plant, began, log)
        self._stopping = Stopping(options, began, stop)
        self.stopped_by: str | None = None
        self.failure: Loss | None = None
        self.interrupted = False
        self._size = Built(0, 0, 0, 0.0)
        self._lazy_rows = 0
        self._unchecked: Found | None = None
        self._changed = False

    def report(self) -> SolveReport:
        return SolveReport(
            framework=self._choices.framework,
            solver=self._choices.solver,
            seconds=round(self.standing.seconds, 3),
            rows=self._size.rows,
            columns=self._size.columns,
            binaries=self._size.binaries,
            lazy_rows=self._lazy_rows,
            progress=self.standing.progress(),
            build_seconds=round(self._size.seconds, 3),
            peak_memory=round(self._crew.peak_memory, 1) or None,
            rejected=self.standing.rejected,
        )

    def follow(self, start: Schedule | None = None) -> Generator[None]:
        """Yields whenever there is news, and returns when the solve is over."""
        for schedule in (start, self._plant.past.schedule if self._plant.past else None):
            if schedule is not None:
                self._changed |= self.standing.consider(schedule, "the start", trusted=False)
        self._crew = Crew(self._brief(), self.standing, self._options)
        try:
            yield from self._until_stopped()
        except KeyboardInterrupt:
            self.stopped_by, self.interrupted = "user", True
        finally:
            self._crew.disband()
        self._check_newest()
        if self.standing.status in ("optimal", "infeasible"):
            self.stopped_by, self.failure = "proof", None

    def trim(self) -> None:
        """After `follow`. An exact solve is the solver's answer, and a stop keeps what it saw."""
        if self._options.search == "exact" or self.stopped_by in (None, "user"):
            return
        with contextlib.suppress(KeyboardInterrupt):
            trim_best(self._brief(), self.standing)
        self.standing.withdraw_beaten_bounds()
        if self.standing.status == "optimal":
            self.stopped_by = "proof"

    def _brief(self) -> Brief:
        choices = self._choices
        return Brief(
            self._plant,
            choices.solver,
            choices.framework,
            choices.lazy,
            until=self._stopping.until,
            gap=self._options.gap,
            tolerance=choices.tolerance,
            threads=choices.threads,
            seed=self._options.seed,
            memory=choices.memory * 0.7,
            verbose=self._log is not None,
        )

    def _until_stopped(self) -> Iterator[None]:
        next_news = next_weighing = 0.0
        while not self.stopped_by:
            self._read_inbox()
            now = time.monotonic()
            closing = self._unchecked and self._stopping.is_near(
                self._unchecked.plan.cost, self.standing.bound
            )
            due = now >= next_news or closing or not self._crew.hands
            if due:
                self._check_newest()
            if now >= next_weighing:
                self._crew.keep_within(self._choices.memory)
                next_weighing = now + 2 * _TICK
            if not self._crew.hands and self._crew.last_loss:
                self.failure = self._crew.last_loss
                return
            self.stopped_by = self._stopping.reason(self.standing, working=bool(self._crew.hands))
            if self._crew.rota:
                self._crew.rota.tick(self.standing.cost - self.standing.bound)
            if due and self._changed and not self.stopped_by:
                self._changed = False
                yield
                next_news = now + min((time.monotonic() - now) / _OWN_SHARE, 2.0)

    def _read_inbox(self) -> None:
        """All that has come, or a tick's wait for it."""
        until = time.monotonic() + _TICK
        try:
            self._take(*self._crew.inbox.get(timeout=_TICK))
            while time.monotonic() < until:
                self._take(*self._crew.inbox.get_nowait())
        except Empty:
            pass

    def _take(self, hand: Hand, message: messages.Message) -> None:
        if isinstance(message, messages.Said) and self._log and message.line:
            self._log(message.line)
        elif hand not in self._crew.hands:
            return
        elif isinstance(message, Found):
            self._take_plan(hand, message)
        elif isinstance(message, Proven):
            self._take_bound(hand, message)
        elif isinstance(message, messages.Rejected):
            self.standing.reject(*message)
        elif isinstance(message, Built):
            self._size = max(self._size, message)
        elif isinstance(message, messages.LazyRowsAdded):
            self._lazy_rows += message.rows
        elif isinstance(message, messages.Rest) and self._crew.rota:
            self._crew.rota.improver_rests()
        elif isinstance(message, Ended):
            self._take_ending(hand, message)

    def _take_plan(self, hand: Hand, found: Found) -> None:
        known = self._unchecked.plan.cost if self._unchecked else self.standing.cost
        if found.plan.cost < known:
            self._unchecked = found
            self._crew.tell_others(hand, found)
            if self._crew.rota:
                self._crew.rota.credit(hand, known - found.plan.cost)

    def _take_bound(self, hand: Hand, proven: Proven) -> None:
        known = self.standing.bound
        if self.standing.prove(*proven):
            self._changed = True
            self._crew.tell_others(hand, Proven(self.standing.bound, proven.method))
            if self._crew.rota:
                self._crew.rota.credit(hand, self.standing.bound - known)
            self._crew.doubt_bounds()

    def _check_newest(self) -> None:
        if self._unchecked:
            found, self._unchecked = self._unchecked, None
            self._changed |= self.standing.consider(found.plan.schedule, found.method)
            self._crew.doubt_bounds()

    def _take_ending(self, hand: Hand, ended: Ended) -> None:
        self._check_newest()
        if ended.how == "unbounded":
            message = "the objective has no limit. Limit what can be bought, stored or sold."
            raise ProblemError([Finding("/objective", "unbounded", message)])
        if hand in self._crew.hands:
            self._crew.see_off(hand, ended, had_cause=self._stopping.has_cause(self.standing))
