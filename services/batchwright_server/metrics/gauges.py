"""The gauges: the queue, the workers, the store and each solve, as they stand now."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from prometheus_client.core import GaugeMetricFamily, Metric
from redis import ResponseError

from batchwright_server.jobs.layout import key
from batchwright_server.jobs.model import STATES, job_document
from batchwright_server.jobs.requirements import UnfitStore
from batchwright_server.jobs.store import Store

LINGER_SECONDS = 180
MOST_LINGERING = 1000
SOLVE_GAUGES = {
    "incumbent": "The objective of the best schedule so far.",
    "bound": "The proven bound on the objective.",
    "gap_ratio": "The distance from incumbent to bound, over the incumbent.",
    "running": "1 while the job runs, then 0.",
    "seconds_since_improvement": "Time since a running job last found a better schedule.",
}


def gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"batchwright_{name}", meaning, value=value)


def by_state(name: str, meaning: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"batchwright_{name}", meaning, labels=["state"])
    for state, value in values.items():
        family.add_metric([state], value)
    return family


def gauges(store: Store) -> Iterator[Metric]:
    seconds, microseconds = store.redis.time()
    now = seconds + microseconds / 1e6
    yield from queue_gauges(store, now)
    yield from solve_gauges(store, now)
    yield from store_gauges(store)


def store_gauges(store: Store) -> Iterator[Metric]:
    writable = True
    try:
        store.check_writable()
    except (ResponseError, UnfitStore):
        writable = False
    yield gauge("store_writable", "Whether the store would take a job.", writable)
    try:
        memory = store.redis.info("memory")
    except ResponseError:
        return  # Its user may be denied INFO.
    used = memory["used_memory"] - memory.get("mem_not_counted_for_evict", 0)
    yield gauge("store_memory_bytes", "Memory that counts toward the store's limit.", used)
    yield gauge("store_memory_limit_bytes", "The store's limit; 0 is none.", memory["maxmemory"])


def queue_gauges(store: Store, now: float) -> Iterator[Metric]:
    redis = store.redis
    jobs = {state: redis.zcard(key("index", state)) for state in STATES}
    yield by_state("jobs", "Stored jobs.", jobs)

    oldest = store.records(redis.zrange(key("index", "queued"), 0, 0)).values()
    wait = max((now - int(record["queued_at"]) / 1000 for record in oldest), default=0)
    yield gauge("queue_oldest_wait_seconds", "The wait of the oldest queued job.", max(wait, 0))

    alive = redis.zcount(key("workers"), now * 1000, "+inf")
    blocked = redis.zcount(key("workers", "blocked"), now * 1000, "+inf")
    busy = min(alive + blocked, jobs["running"])
    load = {"busy": busy, "idle": max(alive - busy, 0)}
    yield by_state("workers", "Workers heard from within a lease.", load)
    yield gauge("workers_blocked", "Workers that are alive and cannot take work.", blocked)
    yield gauge("webhooks_pending", "Webhooks not yet delivered.", redis.zcard(key("outbox")))


def solve_gauges(store: Store, now: float) -> Iterator[Metric]:
    families = {
        name: GaugeMetricFamily(f"batchwright_solve_{name}", meaning, labels=["job_id", "problem"])
        for name, meaning in SOLVE_GAUGES.items()
    }
    since = (now - LINGER_SECONDS) * 1000
    running = store.redis.zrange(key("leases"), 0, -1)
    lingering = store.redis.zrevrangebyscore(key("ended"), "+inf", since, 0, MOST_LINGERING)
    for job_id, record in store.records(running + lingering).items():
        job = job_document(job_id, record)
        runs = job["state"] == "running"
        values = {
            "incumbent": job["objective"],
            "bound": job["bound"],
            "gap_ratio": job["gap"],
            "running": int(runs),
            "seconds_since_improvement": now - int(record["improved_at"]) / 1000 if runs else None,
        }
        for name, value in values.items():
            if value is not None:
                families[name].add_metric([job_id, (job["name"] or "unnamed")[:100]], value)
    yield from families.values()
