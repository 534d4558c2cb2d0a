"""Jobs under killed workers, killed stores and failovers: `python -m benchmarks.server_faults`.

The store is two `redis-server`s behind an endpoint that leaves old connections open, and its user
has the least rights. Each job is a real solve of a tiny plant whose optimum is its own number, so
a result stored under the wrong job would show.
"""

from __future__ import annotations

import argparse
import logging
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from batchwright.client import Client
from batchwright_server.jobs.layout import key
from batchwright_server.jobs.model import FINAL_STATES
from batchwright_server.jobs.records import Jobs
from batchwright_server.jobs.store import Store
from batchwright_server.settings import Settings
from tests.server.harness import Server, kill, make_key, wait_until
from tests.server.managed import ManagedStore

KEYS = [make_key(name) for name in ("north", "south", "east")]
AHEAD = 100  # jobs sent beyond those ended, so that faults meet submits to the last
STALL_SECONDS = 120


def worth(number: int) -> dict[str, Any]:
    runs_on = [{"unit": "U", "duration": 1, "max_batch": number}]
    return {
        "time": {"horizon": 1},
        "materials": [{"name": "P", "price": 1}],
        "units": [{"name": "U"}],
        "tasks": [{"name": "T", "outputs": [{"material": "P", "fraction": 1}], "runs_on": runs_on}],
        "options": {"search": "exact"},
    }


class NightBatch:
    """A run of jobs from three keys, with faults spread evenly over it."""

    def __init__(self, server: Server, store: ManagedStore, count: int) -> None:
        self.server, self.store, self.count = server, store, count
        self.sent: dict[str, int] = {}
        self.faults: Counter[str] = Counter()
        self.ended = 0
        self._chance = random.Random(0)
        self._is_over = False

    def run(self, faults_of_a_kind: int) -> None:
        kinds: dict[str, Callable[[], None]] = {
            "workers killed": self._kill_a_worker,
            "stores killed": self.store.kill_primary,
            "failovers": self.store.fail_over,
        }
        plan = list(kinds) * faults_of_a_kind
        self._chance.shuffle(plan)
        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(self._send)
            try:
                for place, kind in enumerate(plan, start=1):
                    if not self._wait_until_ended(place * self.count // (len(plan) + 1)):
                        break
                    time.sleep(self._chance.uniform(0, 0.1))
                    kinds[kind]()
                    self.faults[kind] += 1
                self._wait_until_ended(self.count)
            finally:
                self._is_over = True
            sending.result()

    def _send(self) -> None:
        clients = [Client(self.server.url, secret, STALL_SECONDS) for secret, _ in KEYS]
        for number in range(1, self.count + 1):
            while number > self.ended + AHEAD:
                if self._is_over:
                    return
                time.sleep(0.05)
            self.sent[self._chance.choice(clients).submit(worth(number)).id] = number

    def _wait_until_ended(self, count: int) -> bool:
        """False if nothing has ended for long, as when a job is lost."""
        moved_at = time.monotonic()
        while self.ended < count and time.monotonic() - moved_at < STALL_SECONDS:
            time.sleep(0.05)
            if (ended := self.store.primary.admin.zcard(key("ended"))) > self.ended:
                self.ended, moved_at = ended, time.monotonic()
        return self.ended >= count

    def _kill_a_worker(self) -> None:
        """One that has begun to solve, where there is one."""
        workers = wait_until(lambda: self.server.processes("worker"), "a worker")
        kill([self._chance.choice([each for each in workers if each.children()] or workers)])

    def verdict(self) -> Counter[str]:
        jobs = Jobs(Store(Settings(redis_url=self.store.url)))
        stored = {job["id"]: job for job in jobs.page(2 * self.count)[0]}
        found = Counter({"lost": self.count, "finished twice": 0, "doubled": 0, "wrong": 0})
        for job_id, job in stored.items():
            endings = sum(each.data["state"] in FINAL_STATES for each in jobs.events(job_id, 0))
            found["finished twice"] += endings > 1
            found["after another attempt"] += job["attempts"] > 1
            if job_id not in self.sent:
                found["doubled"] += 1
            elif endings:
                found["lost"] -= 1
                objective = (jobs.result(job) or {}).get("objective")
                found["wrong"] += (job["status"], objective) != ("optimal", self.sent[job_id])
        return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=5000)
    parser.add_argument("--faults", type=int, default=20, help="how many of each of three kinds")
    given = parser.parse_args()
    Server.echo = False
    logging.getLogger("batchwright.client").setLevel(logging.ERROR)
    settings = {"workers": 2, "lease_seconds": 5, "api_keys": ",".join(each for _, each in KEYS)}
    with (
        tempfile.TemporaryDirectory() as folder,
        ManagedStore(Path(folder)) as store,
        Server(Path(folder), redis_url=store.url, **settings) as server,
    ):
        night, began = NightBatch(server, store, given.jobs), time.perf_counter()
        night.run(given.faults)
        seconds, found = time.perf_counter() - began, night.verdict()
    faults, outcome = (
        ", ".join(f"{count} {name}" for name, count in each.items())
        for each in (night.faults, found)
    )
    print(f"{given.jobs:,} jobs in {seconds:.0f} s, with {faults}: {outcome}")
    sys.exit(any(found[name] for name in ("lost", "finished twice", "doubled", "wrong")))


if __name__ == "__main__":
    main()
