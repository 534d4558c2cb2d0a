"""Whether a worker can take work, for its probes and for `/metrics`."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

import redis

AWAY = "The store does not answer."
FULL = "The store is full."
READ_ONLY = "The store is read-only."
REFUSING = "The store refuses this worker. The log says why."
UNREACHED = "Jobs wait, but no message reaches this worker."
STARTING = "The worker is starting."


class Health:
    """What keeps a worker from taking work, as its sweep and its consumer last saw it."""

    def __init__(self, lease_seconds: float) -> None:
        self._lease = lease_seconds
        self._store_fault: str | None = STARTING
        self._store_fault_since = time.monotonic()
        self._calls_waiting_since: float | None = None
        self._is_busy = False

    def note_store(self, error: Exception | None) -> None:
        """The error with which the store has just refused a write or a claim, or None."""
        fault = _in_words(error) if error else None
        if fault != self._store_fault:
            self._store_fault_since, self._store_fault = time.monotonic(), fault
        if error:
            self._calls_waiting_since = None

    def note_calls(self, waiting: int) -> None:
        """The store hands a message to an idle worker at once, so none should be waiting."""
        if not waiting or self._is_busy or self._store_fault:
            self._calls_waiting_since = None
        elif self._calls_waiting_since is None:
            self._calls_waiting_since = time.monotonic()

    @contextmanager
    def answering_a_call(self) -> Iterator[None]:
        self._is_busy, self._calls_waiting_since = True, None
        try:
            yield
        finally:
            self._is_busy, self._calls_waiting_since = False, None

    def obstacle(self) -> str | None:
        """Why the worker could not take a job, were it free."""
        return self._store_fault or (UNREACHED if self._unreached_for() > self._lease / 2 else None)

    def reason_to_restart(self) -> str | None:
        """An obstacle that has lasted a lease, if a restart may cure it and would lose no work."""
        if self._is_busy or self._store_fault in (AWAY, FULL, STARTING):
            return None
        if self._store_fault:
            lasting = time.monotonic() - self._store_fault_since > self._lease
            return self._store_fault if lasting else None
        return UNREACHED if self._unreached_for() > 1.5 * self._lease else None

    def _unreached_for(self) -> float:
        since = self._calls_waiting_since
        return 0.0 if since is None else time.monotonic() - since


def _in_words(error: Exception) -> str:
    """The probes need no key, so they repeat nothing that the store has said."""
    if isinstance(error, redis.exceptions.OutOfMemoryError):
        return FULL
    if isinstance(error, redis.ReadOnlyError):
        return READ_ONLY
    is_away = isinstance(error, redis.ConnectionError | redis.TimeoutError)
    return AWAY if is_away and not isinstance(error, redis.AuthenticationError) else REFUSING
