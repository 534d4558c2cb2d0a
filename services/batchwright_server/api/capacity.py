"""How much costly work the API takes on at once, and how API keys share it.

Reading one problem can take over a hundred megabytes and seconds of a core. So few are read
at once, a bounded number wait, and the rest are turned away.
"""

from __future__ import annotations

import fcntl
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from batchwright_server.settings import Settings

PLACES = 64  # requests in one process that are sending a body, waiting, or being worked on
BODIES = 4  # the bodies that one process holds add up to at most so many of the largest
KEY_SHARE = 0.75  # of either, so that one key cannot shut out the others
SMALL_AT_ONCE = 2  # in one process
WAIT_SECONDS = 20.0  # well within the minute that clients and proxies wait for a reply

KeyName = str | None


class Busy(Exception):
    """The API has no room for a request just now."""


class Allowance:
    """A quantity that requests borrow from, of which one key may hold only a share."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._held: Counter[KeyName] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def borrowing(self, key: KeyName, amount: int = 1) -> Iterator[None]:
        with self._lock:
            over_share = key is not None and self._held[key] + amount > KEY_SHARE * self._total
            if over_share or self._held.total() + amount > self._total:
                raise Busy
            self._held[key] += amount
        try:
            yield
        finally:
            with self._lock:
                self._held[key] -= amount


class FairSemaphore:
    """A semaphore at which keys take turns, and of which a key holds one slot at most."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._changed = threading.Condition()
        self._clock = count(1)
        self._waiting: list[tuple[int, KeyName]] = []
        self._holding: list[KeyName] = []
        self._last_turn: dict[KeyName, int] = {}

    @contextmanager
    def holding(self, key: KeyName, deadline: float) -> Iterator[None]:
        with self._changed:
            self._waiting.append(ticket := (next(self._clock), key))
            try:
                left = deadline - time.monotonic()
                if not self._changed.wait_for(lambda: self._next() == ticket, left):
                    raise Busy
                self._holding.append(key)
                self._last_turn[key] = next(self._clock)
            finally:
                self._waiting.remove(ticket)
                self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._holding.remove(key)
                self._changed.notify_all()

    def _next(self) -> tuple[int, KeyName] | None:
        if len(self._holding) >= self._slots:
            return None
        free = (each for each in self._waiting if each[1] is None or each[1] not in self._holding)
        return min(free, key=lambda each: (self._last_turn.get(each[1], 0), each[0]), default=None)


class SharedLock:
    """A lock among the processes forked after it was made. One that dies lets go of it.

    It does not tell the threads of one process apart, so only one of them may come for it.
    """

    _NEXT, _HELD = 0, 1  # bytes of the file

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    @contextmanager
    def holding(self, deadline: float) -> Iterator[None]:
        # Without first standing next in line, the last holder would always win it back.
        self._lock(self._NEXT, deadline)
        try:
            self._lock(self._HELD, deadline)
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN, 1, self._NEXT)
        try:
            yield
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN, 1, self._HELD)

    def _lock(self, byte: int, deadline: float) -> None:
        while True:
            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
                return
            except (BlockingIOError, PermissionError):
                if time.monotonic() > deadline:
                    raise Busy from None
                time.sleep(0.02)


class Capacity:
    """One API process's room for costly requests. Large ones take turns across all processes."""

    def __init__(self, settings: Settings) -> None:
        self.places = Allowance(PLACES)
        self.body_bytes = Allowance(BODIES * settings.max_body_bytes)
        self._small, self._large = FairSemaphore(SMALL_AT_ONCE), FairSemaphore(1)
        self._large_anywhere = SharedLock()

    @contextmanager
    def turn(self, key: KeyName, is_large: bool) -> Iterator[None]:
        deadline = time.monotonic() + WAIT_SECONDS
        if is_large:
            with self._large.holding(key, deadline), self._large_anywhere.holding(deadline):
                yield
        else:
            with self._small.holding(key, deadline):
                yield
