"""The CPU time of a solve's search processes, which other work on the machine hardly changes."""

import math
import os
import threading
from contextlib import suppress

import psutil

POLL_SECONDS = 0.02
RESCAN_POLLS = 25  # listing the machine's processes is slow, so it is rare once a search is found


class CpuMeter:
    """Counts the searches that begin within a `with` block, and sets `stop` at `limit` seconds."""

    def __init__(self, limit: float = math.inf) -> None:
        self.stop, self._limit = threading.Event(), limit
        self._spent: dict[psutil.Process, float] = {}
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, args=(searches(),))

    def __enter__(self) -> "CpuMeter":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    @property
    def seconds(self) -> float:
        return sum(self._spent.values())

    def _watch(self, earlier: set[psutil.Process]) -> None:
        running, polls = set(), 0
        while not self._done.wait(POLL_SECONDS):
            if not running or (polls := polls + 1) % RESCAN_POLLS == 0:
                running = searches() - earlier
            for process in list(running):
                try:
                    times = process.cpu_times()
                    self._spent[process] = times.user + times.system
                except psutil.Error:
                    running.remove(process)
            if self.seconds >= self._limit:
                self.stop.set()


def searches() -> set[psutil.Process]:
    """The children of this process's fork server."""
    found = set()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if process.ppid() != os.getpid():
                found.add(process)
    return found
