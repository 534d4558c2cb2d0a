"""The solve's handle on one search process."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from queue import SimpleQueue

import psutil

from batchwright.processes.launcher import launcher, socket_pair
from batchwright.processes.messages import Assignment, Ended, LogLine, Message

Inbox = SimpleQueue[tuple["SearchProcess", Message]]


class SearchProcess:
    """Starts a search process, and relays its messages. No call here waits for the process."""

    def __init__(self, assignment: Assignment, inbox: Inbox) -> None:
        self.role, self.config = assignment.role, assignment.config
        self._inbox = inbox
        self._outbox: SimpleQueue[Assignment | Message | None] = SimpleQueue()
        self._outbox.put(assignment)
        self._process: psutil.Process | None = None
        self._suspended = self._terminated = False
        self._lock = threading.Lock()
        threading.Thread(target=self._run, daemon=True).start()

    def send(self, message: Message) -> None:
        self._outbox.put(message)

    def suspend(self, suspended: bool) -> None:
        self._suspended = suspended
        self._signal()

    def terminate(self) -> None:
        self._terminated = True
        self._outbox.put(None)
        self._signal()

    def memory(self) -> float:
        """Its resident memory in MB."""
        with contextlib.suppress(psutil.Error):
            return self._process.memory_info().rss / 1e6 if self._process else 0.0
        return 0.0

    def _signal(self) -> None:
        with self._lock, contextlib.suppress(psutil.Error):
            if self._process and self._terminated:
                self._process.kill()
            elif self._process and self._suspended:
                self._process.suspend()
            elif self._process:
                self._process.resume()

    def _run(self) -> None:
        with contextlib.suppress(OSError, EOFError, psutil.Error), contextlib.ExitStack() as stack:
            ours, theirs = map(stack.enter_context, socket_pair())
            output, their_output = os.pipe()
            self._aside(lambda: self._relay(output))
            try:
                pid = launcher.launch(self.config.solver, theirs.fileno(), their_output)
            finally:
                theirs.close()
                os.close(their_output)
            self._process = psutil.Process(pid)
            self._signal()
            sending = Connection(os.dup(ours.fileno()))
            self._aside(lambda: self._send(sending))
            with Connection(ours.detach()) as receiving:
                while True:
                    self._inbox.put((self, receiving.recv()))
        self._inbox.put((self, Ended("died", "the solver's process was killed or crashed")))

    def _send(self, connection: Connection) -> None:
        with contextlib.suppress(OSError), connection:
            while (message := self._outbox.get()) is not None:
                connection.send(message)

    def _relay(self, output: int) -> None:
        with os.fdopen(output, errors="replace") as lines:
            for line in lines:
                self._inbox.put((self, LogLine(line.rstrip())))

    @staticmethod
    def _aside(job: Callable[[], None]) -> None:
        threading.Thread(target=job, daemon=True).start()
