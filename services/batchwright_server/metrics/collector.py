"""One scrape."""

from __future__ import annotations

from prometheus_client.core import Metric

from batchwright_server.jobs.store import Store, StoreError
from batchwright_server.metrics.gauges import gauge, gauges
from batchwright_server.metrics.totals import totals


class StoreCollector:
    def __init__(self, store: Store) -> None:
        self.store = store

    def collect(self) -> list[Metric]:
        try:
            found = [*gauges(self.store), *totals(self.store)]
        except StoreError:
            found = []
        return [gauge("store_up", "Whether the store answers.", bool(found)), *found]
