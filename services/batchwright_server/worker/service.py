"""The worker process: Celery's consumer, upkeep, the health probe and an orderly end."""

from __future__ import annotations

import logging
import os
import signal
import socket
import threading
import time
from typing import Any

from celery.utils.sysinfo import cpu_budget
from celery.worker.consumer import Consumer
from redis import ResponseError

from batchwright.solving import warm
from batchwright_server.cgroups import within_cgroup
from batchwright_server.jobs.broker import TASK, Broker
from batchwright_server.jobs.layout import key
from batchwright_server.jobs.leases import claim
from batchwright_server.jobs.outages import Outage
from batchwright_server.jobs.requirements import UnfitStore
from batchwright_server.jobs.store import Store, StoreError
from batchwright_server.jobs.upkeep import SWEEPS_PER_LEASE, keep_doing, sweep
from batchwright_server.settings import Settings
from batchwright_server.startup import open_store
from batchwright_server.worker.attempt import Attempt
from batchwright_server.worker.health import Health
from batchwright_server.worker.probe import serve_probes

log = logging.getLogger(__name__)


class Worker:
    """A worker process's state: it claims a job when woken, and solves one at a time."""

    def __init__(self, settings: Settings, store: Store) -> None:
        self.settings = within_cgroup(settings)
        self.store = store
        self.broker = Broker(settings, store)
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self.threads = settings.threads or cpu_budget().count
        self.leaving = False
        self.health = Health(settings.lease_seconds)
        self._claims = Outage(log, "no job could be claimed")
        self._claim_error: Exception | None = None
        self._busy = threading.Lock()
        self._attempt: Attempt | None = None

    def consume(self) -> None:
        """Take Celery's messages, one at a time.

        The solo pool is enough, since the solve runs in child processes of its own. It fetches
        nothing while busy, and leaves no pool process to carry on after this one is killed.
        """

        def solve_next() -> None:
            self.solve_next()

        store = self.store

        class PatientConsumer(Consumer):  # type: ignore[misc]
            """Celery's consumer, which connects only once the store takes writes."""

            def connect(self) -> Any:
                # Celery takes a refused write for a lost connection, and tries again at once.
                wait_while_refusing(store)
                return super().connect()

        warm()
        celery = self.broker.celery
        celery.set_current()  # Celery looks a task up in its thread's current application.
        celery.task(name=TASK, shared=False)(solve_next)
        celery.WorkController(
            hostname=self.name,
            consumer_cls=PatientConsumer,
            pool_cls="solo",
            concurrency=1,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()

    def solve_next(self) -> None:
        with self._busy, self.health.answering_a_call():
            try:
                lease = None if self.leaving else claim(self.store)
            except StoreError as error:
                self._claims.goes_on(error)
                self._claim_error = error
                return
            self._claims.is_over()
            if lease:
                self._attempt = Attempt(lease, self.settings, self.threads, self.name)
                self._attempt.run()
                self._attempt = None

    def sweep(self) -> None:
        # A claim that keeps failing fails again before each sweep, which wakes the worker anew.
        fault, self._claim_error = self._claim_error, None
        try:
            self.store.check_writable()
        except StoreError as error:
            fault = error
        self.health.note_store(fault)
        name, blocked = None if self.leaving else self.name, bool(self.health.obstacle())
        self.health.note_calls(sweep(self.store, self.broker, name, blocked))

    def leave(self) -> None:
        """Hand the running job back. Should that take too long, its lease will expire."""
        self.leaving = True
        deadline = time.monotonic() + self.settings.shutdown_seconds
        while not self._busy.acquire(timeout=0.05) and time.monotonic() < deadline:
            if attempt := self._attempt:
                attempt.hand_back()
        try:
            for listing in (key("workers"), key("workers", "blocked")):
                self.store.redis.zrem(listing, self.name)
            self.broker.replace_lost_calls()
        except StoreError as error:
            log.warning("leaving without word to the store: %s", error)


def wait_while_refusing(store: Store) -> None:
    """Wait out a store that is full, read-only or unfit. Celery waits well for one that is away."""
    outage = Outage(log, "the worker waits for the store to take writes")
    while True:
        try:
            return store.check_writable()
        except (ResponseError, UnfitStore) as error:
            outage.goes_on(error)
        except StoreError:
            return None
        time.sleep(1)


def run_worker(settings: Settings) -> int:
    """Work until SIGTERM or Ctrl-C, and give the exit code."""
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda received, _: signals.append(received))
    worker = Worker(settings, open_store(settings))
    consumer = threading.Thread(target=worker.consume, name="consumer", daemon=True)
    if settings.probe_port:
        probes = {"/healthz": worker.health.reason_to_restart, "/readyz": worker.health.obstacle}
        serve_probes(settings.host, settings.probe_port, probes)
    consumer.start()
    keep_doing("the sweep", worker.sweep, settings.lease_seconds / SWEEPS_PER_LEASE)
    log.info("working, with threads: %d", worker.threads, extra={"worker": worker.name})
    while not signals and consumer.is_alive():
        time.sleep(0.1)
    worker.leave()
    log.info("stopped", extra={"worker": worker.name})
    return 0 if signals else 1
