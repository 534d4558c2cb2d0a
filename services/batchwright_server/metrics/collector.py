"""One scrape."""

from __future__ import annotations

from contextlib import suppress

from prometheus_client.core import Metric

from batchwright_server.jobs.store import Store, StoreError
from batchwright_server.metrics.gauges import gauge, gauges
from batchwright_server.metrics.totals import totals
from batchwright_server.metrics.traffic import Traffic
from batchwright_server.settings import Settings

# Prometheus must hear that the store is silent before it gives up, or it reports the API as down.
SCRAPE_TIMEOUT = 3.0


class StoreCollector:
    """The Prometheus collector, which reads every metric from the store at each scrape."""

    def __init__(self, settings: Settings, traffic: Traffic) -> None:
        self.store = Store(settings, SCRAPE_TIMEOUT)
        self.traffic = traffic

    def collect(self) -> list[Metric]:
        try:
            self.store.redis.ping()  # first, since a flush would wait longer
            with suppress(StoreError):  # a store that takes no writes still has its figures
                self.traffic.flush()
            found = [*gauges(self.store), *totals(self.store)]
        except StoreError:
            found = []
        return [gauge("store_up", "Whether the store answers.", bool(found)), *found]
