"""The code that runs inside a search process."""

from __future__ import annotations

import os
import threading
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from batchwright.checker import replay
from batchwright.formulations.model import Model
from batchwright.processes import messages
from batchwright.processes.messages import Assignment, Ended, Found, Pause, Proven, Role
from batchwright.schedule import Schedule
from batchwright.search.bounds.exact import UnboundedError, solve_exact
from batchwright.search.bounds.prover import prove
from batchwright.search.context import SearchContext, Solution
from batchwright.search.improving import improve
from batchwright.search.trimming import trim
from batchwright.solvers.found import LicenceError

_ROLES = {"exact": solve_exact, "improver": improve, "trimmer": trim}


def work(connection: Connection) -> None:
    """Receive an assignment, run its search, and report how it ended."""
    assignment: Assignment = connection.recv()
    if assignment.role == "improver":  # CBC prints a few lines for each of its many small models
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        ending = _run(assignment.role, _ConnectedContext(assignment, connection))
    except UnboundedError:
        ending = Ended("unbounded")
    except MemoryError:
        ending = Ended("memory")
    except LicenceError as error:
        ending = Ended("failed", str(error))
    except Exception as error:
        # This can reach a client, so it names a place and no more.
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}:{place.lineno}"
        ending = Ended("failed", f"{type(error).__name__} at {where}")
    connection.send(ending)
    # Leaving with the solve's messages unread would reset the socket and lose the last of ours.
    threading.Event().wait()


def _run(role: Role, context: SearchContext) -> Ended:
    if role == "prover":
        return Ended("done" if prove(context) else "out_of_reach")
    _ROLES[role](context)
    return Ended("done")


class _ConnectedContext(SearchContext):
    """A search context that exchanges incumbents and bounds with the solve."""

    def __init__(self, assignment: Assignment, connection: Connection) -> None:
        super().__init__(assignment.config)
        self.incumbent, self.bound = assignment.incumbent, assignment.bound
        self._connection = connection
        self._lock = threading.Lock()  # a solver calls back from any of its threads
        self._may_work = threading.Event()
        self._may_work.set()
        self._paused_seconds = 0.0
        threading.Thread(target=self._listen, daemon=True).start()

    def update_incumbent(self, solution: Solution, method: str) -> bool:
        with self._lock:
            better = super().update_incumbent(solution, method)
        if better:
            self._send(Found(solution, method))
        return better

    def replace_incumbent(self, solution: Solution, method: str) -> None:
        self._send(Found(solution, method))

    def update_bound(self, bound: float, method: str) -> bool:
        with self._lock:
            better = super().update_bound(bound, method)
        if better:
            self._send(Proven(bound, method))
        return better

    def reject(self, schedule: Schedule, method: str) -> None:
        self._send(messages.Rejected(method, replay(self.plant, schedule).violations[0].message))

    def log(self, line: str) -> None:
        if self.config.verbose and not self.config.rank:  # the other searches would say the same
            self._send(messages.Remark(line))

    def note_model(self, model: Model, seconds: float) -> None:
        program = model.program
        size = (len(program.rows), len(program.costs), sum(program.is_integer))
        self._send(messages.Built(*size, seconds))

    def note_lazy_rows(self, count: int) -> None:
        self._send(messages.LazyRowsAdded(count))

    def pause_point(self) -> None:
        if not self._may_work.is_set():
            self._send(Pause(True))
            began = time.monotonic()
            self._may_work.wait()
            self._paused_seconds += time.monotonic() - began

    def clock(self) -> float:
        return time.monotonic() - self._paused_seconds

    def _send(self, message: messages.Message) -> None:
        with self._lock:
            self._connection.send(message)

    def _listen(self) -> None:
        """Take the solve's messages as they come, on a thread of their own.

        Solvers release the interpreter's lock, so this runs even in the middle of a solve.
        """
        try:
            while True:
                self._take(self._connection.recv())
        finally:
            os._exit(0)  # the solve is over, or its process is gone

    def _take(self, message: messages.Message) -> None:
        if isinstance(message, Found):
            if message.solution.cost < self.cost:
                self.incumbent = message.solution
        elif isinstance(message, Proven):
            self.bound = message.bound
        elif isinstance(message, Pause) and message.paused:
            self._may_work.clear()
        elif isinstance(message, Pause):
            self._may_work.set()
