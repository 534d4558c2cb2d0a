"""The round that every API process and worker makes, so that no one of them is needed for it."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable

from batchwright_server.jobs.broker import Broker
from batchwright_server.jobs.outages import Outage
from batchwright_server.jobs.store import Store, StoreError

log = logging.getLogger(__name__)
SWEEPS_PER_LEASE = 10


def sweep(
    store: Store,
    broker: Broker,
    worker: str | None = None,
    blocked: bool = False,
    retention_days: float | None = None,
) -> int:
    """Take back expired leases, remove old jobs, and wake workers for the jobs that wait.

    A worker gives its name, and whether it is kept from taking work. The result is the number of
    messages that no worker had taken.
    """
    retention = retention_days and round(retention_days * 86_400_000)
    for job_id in store.run("sweep", worker=worker, blocked=blocked, retention=retention):
        log.warning("the lease expired", extra={"job_id": job_id.decode()})
    return broker.replace_lost_calls()


def keep_doing(name: str, chore: Callable[[], object], every: float) -> None:
    """Repeat a chore for as long as the process lives, whatever goes wrong in it."""

    def repeat() -> None:
        outage = Outage(log, f"{name} waits for the store")
        while True:
            try:
                chore()
                outage.is_over()
            except StoreError as error:
                outage.goes_on(error)
            except Exception:
                log.exception("%s failed", name)
            time.sleep(every)

    threading.Thread(target=repeat, name=name, daemon=True).start()
