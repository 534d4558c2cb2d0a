"""Starting the store, the API and the workers, keeping them alive, and stopping them in order."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

import httpx
from celery.utils.sysinfo import cpu_budget

from batchwright_server.jobs.store import Store, StoreError
from batchwright_server.settings import Settings, StartError, variables
from batchwright_server.stack.embedded import embedded_store
from batchwright_server.stack.process import Process, stop_all
from batchwright_server.startup import listen_for_clients, url_of

STORE_SHUTDOWN_SECONDS = 30.0


class Stopped(Exception):
    """The operator asked the supervisor to stop."""


def share_cores(cores: int, settings: Settings) -> tuple[int, int]:
    """How many workers, with how many threads each, so that together they fill the machine."""
    if settings.workers is not None:
        return settings.workers, settings.threads or max(1, cores // max(settings.workers, 1))
    # Two threads each, unless that would leave one long job blocking the whole queue.
    threads = settings.threads or (2 if cores >= 4 else 1)
    return max(1, cores // threads), threads


class Supervisor:
    """The parent of the store, the API and the workers under `batchwright serve`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.environment = dict(os.environ)
        self._stopping = False
        self._processes: list[Process] = []

    def run(self, on_ready: Callable[[str], None]) -> None:
        """Serve until Ctrl-C or SIGTERM. `on_ready` gets the URL."""
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, a closed terminal must not end the server.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._ask_to_stop)
        try:
            with ExitStack() as running:
                listener = running.enter_context(listen_for_clients(self.settings))
                if not self.settings.redis_url:
                    self._start_store(running)
                Store(self.settings).check_fit()
                self._start_services(running, listener.fileno(), url := url_of(listener))
                on_ready(url)
                while True:
                    self._pause()
                    for process in self._processes:
                        process.revive()
        except Stopped:
            return

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True

    def _pause(self) -> None:
        time.sleep(0.05)
        if self._stopping:
            raise Stopped

    def _start_store(self, running: ExitStack) -> None:
        embedded = running.enter_context(embedded_store(self.settings))
        self.settings = replace(self.settings, redis_url=embedded.url, redis_password=None)
        self.environment |= variables(redis_url=embedded.url, redis_password="")
        process = Process(["store", *embedded.command], self.environment, [embedded.lock])
        running.callback(stop_all, [process], STORE_SHUTDOWN_SECONDS)
        self._processes.append(process)
        store = Store(self.settings)
        while not store_answers(store):
            if not process.alive:
                raise StartError(f"The embedded store did not start. {embedded.log} says why.")
            self._pause()

    def _start_services(self, running: ExitStack, listener: int, url: str) -> None:
        workers, threads = share_cores(cpu_budget().count, self.settings)
        environment = self.environment | variables(threads=threads, probe_port="")
        # The socket stays open here, so requests wait for a restarting API and none is refused.
        api = Process(["api", str(listener)], environment, [listener])
        services = [api, *(Process(["worker"], environment) for _ in range(workers))]
        running.callback(stop_all, services, self.settings.shutdown_seconds + 2)
        self._processes += services
        with httpx.Client(base_url=url, timeout=1, trust_env=False) as http:
            while not api_answers(http):
                if not api.alive:
                    raise StartError("The API did not start. The log above says why.")
                self._pause()


def store_answers(store: Store) -> bool:
    try:
        return bool(store.redis.ping())
    except StoreError:
        return False


def api_answers(http: httpx.Client) -> bool:
    try:
        return http.get("/healthz").is_success
    except httpx.TransportError:
        return False
