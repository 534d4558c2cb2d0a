"""The API under gunicorn, with the chores that each of its processes does on the side."""

from __future__ import annotations

import gc
import logging
import signal
import socket
import sys
import time
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from batchwright_server.api.capacity import PLACES
from batchwright_server.api.context import ApiContext
from batchwright_server.app import create_app
from batchwright_server.heap import share_one_heap
from batchwright_server.jobs.store import StoreError
from batchwright_server.jobs.upkeep import SWEEPS_PER_LEASE, keep_doing, sweep
from batchwright_server.settings import Settings
from batchwright_server.startup import end_with_parent, open_store
from batchwright_server.webhooks import WebhookSender

log = logging.getLogger(__name__)
REQUEST_THREADS = 16
LINGER_SECONDS = 2.0
WEBHOOK_SENDERS = 2


class RootLogger(Logger):  # type: ignore[misc]
    """Sends gunicorn's own messages through the JSON log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.loglevel = logging.WARNING


class LingeringWorker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, but a request's own thread waits for its client to hang up.

    gunicorn waits in the one thread that accepts connections, where it holds up the probes. And it
    reads too little of a refused body for a client that is still sending to hear why.
    """

    def handle(self, conn: Any) -> Any:
        if (keep_alive := super().handle(conn)) is False:
            deadline = time.monotonic() + LINGER_SECONDS
            with suppress(OSError):
                conn.sock.shutdown(socket.SHUT_WR)
                conn.sock.settimeout(LINGER_SECONDS)
                while time.monotonic() < deadline and conn.sock.recv(2**18):
                    pass
            with suppress(OSError):
                conn.sock.shutdown(socket.SHUT_RD)
        return keep_alive


class Gunicorn(BaseApplication):  # type: ignore[misc]
    """The web server, set up in code and not from its own files."""

    def __init__(self, settings: Settings, listener: int) -> None:
        self.flask = create_app(settings)
        self.context: ApiContext = self.flask.extensions["batchwright"]
        self.options = {
            "bind": f"fd://{listener}",
            "workers": settings.api_processes,
            "worker_class": LingeringWorker,
            # Event streams and costly requests are counted, so they never take a probe's thread.
            "threads": REQUEST_THREADS + settings.max_streams + PLACES,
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
            sender = WebhookSender(settings, api.store)
            for _ in range(WEBHOOK_SENDERS):
                keep_doing("sending webhooks", sender.deliver_due, 0.5)

    def finish_chores(self, _arbiter: Any, _worker: Any) -> None:
        with suppress(StoreError):
            self.context.traffic.flush()


def run_api(settings: Settings, listener: int) -> int:
    """Serve on a listening socket until SIGTERM or Ctrl-C."""
    share_one_heap()
    # A probe needs the interpreter some dozen times, and waits this long for each busy thread.
    sys.setswitchinterval(0.001)
    open_store(settings).redis.close()
    server = Gunicorn(settings, listener)
    gc.freeze()  # The forked processes then share what is loaded, and end sooner.
    server.run()
    return 0
