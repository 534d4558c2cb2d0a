"""Counting HTTP requests in memory and adding them to the store now and then."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections import defaultdict

from batchwright_server.jobs.store import Store
from batchwright_server.jobs.tallies import BUCKETS, tally


class Traffic:
    """This process's counts of requests, until the store has them."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._counts: defaultdict[str, float] = defaultdict(float)
        self._counting = threading.Lock()
        self._flushing = threading.Lock()

    def count(self, method: str, route: str, status: int, seconds: float) -> None:
        bucket = bisect_left(BUCKETS["http_duration"], seconds)
        with self._counting:
            self._counts[tally("http", method, route, status)] += 1
            self._counts[tally("http_duration", method, route, bucket)] += 1
            self._counts[tally("http_duration", method, route, "sum")] += seconds

    def flush(self) -> None:
        """While the store is down the counts wait here, so its 503s show afterwards."""
        with self._flushing:
            with self._counting:
                counts = {name: value for name, value in self._counts.items() if value}
            if counts:
                self._store.run("tally", counts=counts)
            with self._counting:
                for name, value in counts.items():
                    self._counts[name] -= value
