"""The API under gunicorn, with the chores that each of its processes does on the side."""

from __future__ import annotations

import gc
import logging
import signal
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from batchwright_server.api.context import Context
from batchwright_server.app import create_app
from batchwright_server.jobs.store import StoreError
from batchwright_server.jobs.upkeep import SWEEPS_PER_LEASE, keep_doing, sweep
from batchwright_server.settings import Settings
from batchwright_server.startup import end_with_parent, open_store
from batchwright_server.webhooks import Courier

log = logging.getLogger(__name__)
REQUEST_THREADS = 16
COURIERS = 2


class RootLogger(Logger):  # type: ignore[misc]
    """Sends gunicorn's own messages through the JSON log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.loglevel = logging.WARNING


class Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, listener: int) -> None:
        self.flask = create_app(settings)
        self.context: Context = self.flask.extensions["batchwright"]
        self.options = {
            "bind": f"fd://{listener}",
            "workers": settings.api_processes,
            "worker_class": "gthread",
            # Event streams have threads of their own, so they can never take the last one.
            "threads": REQUEST_THREADS + settings.max_streams,
            "keepalive": 75,
            "timeout": 120,
            "graceful_timeout": max(1, int(settings.shutdown_seconds)),
            "logger_class": RootLogger,
            "control_socket_disable": True,
            "post_worker_init": self.start_chores,
            "worker_exit": self.finish_chores,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Flask:
        return self.flask

    def start_chores(self, worker: Any) -> None:
        # An orphan would keep the port from the API that replaces it.
        end_with_parent(worker.ppid, signal.SIGKILL)
        api, settings = self.context, self.context.settings
        api.serving = lambda: bool(worker.alive)
        keep_doing(
            "the sweep",
            lambda: sweep(api.store, api.broker, retention_days=settings.retention_days),
            settings.lease_seconds / SWEEPS_PER_LEASE,
        )
        keep_doing("counting requests", api.traffic.flush, 1.0)
        if settings.webhook_hosts:
            courier = Courier(settings, api.store)
            for _ in range(COURIERS):
                keep_doing("sending webhooks", courier.deliver_due, 0.5)

    def finish_chores(self, _arbiter: Any, _worker: Any) -> None:
        with suppress(StoreError):
            self.context.traffic.flush()


def run_api(settings: Settings, listener: int) -> int:
    """Serve on a listening socket until SIGTERM or Ctrl-C."""
    open_store(settings).redis.close()
    server = Gunicorn(settings, listener)
    gc.freeze()  # The forked processes then share what is loaded, and end sooner.
    server.run()
    return 0
