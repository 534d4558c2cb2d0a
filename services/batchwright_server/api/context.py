"""What the routes work with."""

from __future__ import annotations

import threading
from collections.abc import Callable

from flask import current_app

from batchwright_server.api.capacity import Capacity
from batchwright_server.jobs.broker import Broker
from batchwright_server.jobs.records import Jobs
from batchwright_server.jobs.store import Store
from batchwright_server.keys import KeyRing
from batchwright_server.metrics.collector import StoreCollector
from batchwright_server.metrics.traffic import Traffic
from batchwright_server.settings import Settings


class ApiContext:
    """What the requests of one API process share: its settings, store, keys and capacity."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self.jobs = Jobs(self.store)
        self.broker = Broker(settings, self.store)
        self.keys = KeyRing(settings)
        self.traffic = Traffic(self.store)
        self.collector = StoreCollector(settings, self.traffic)
        self.capacity = Capacity(settings)
        self.free_streams = threading.Semaphore(settings.max_streams)
        self.serving: Callable[[], bool] = lambda: True


def context() -> ApiContext:
    found: ApiContext = current_app.extensions["batchwright"]
    return found
