"""The counters and histograms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.utils import floatToGoString

from batchwright_server.jobs.layout import key
from batchwright_server.jobs.store import Store, decoded
from batchwright_server.jobs.tallies import BUCKETS, tally

OUTCOMES = ("optimal", "feasible", "infeasible", "unknown", "failed", "cancelled")
# These series exist from the start: a counter that first appears at 1 shows no increase.
KNOWN_LABELS = {
    "completed": OUTCOMES,
    "retries": ("lease_expired", "solver_failed", "shutdown"),
    "webhooks": ("delivered", "retried", "abandoned"),
}
# The field in the store, the name, the meaning and the labels.
Table = Sequence[tuple[str, str, str, Sequence[str]]]
COUNTERS: Table = (
    ("submitted", "jobs_submitted", "Jobs accepted.", ()),
    ("completed", "jobs_completed", "Jobs that reached a final state.", ("outcome",)),
    ("retries", "job_retries", "Attempts after which the job was queued again.", ("reason",)),
    ("rejected", "checker_rejections", "Schedules the checker refused. Each is a bug.", ()),
    ("lazy_rows", "lazy_rows", "Changeover rows generated on demand.", ()),
    ("webhooks", "webhook_deliveries", "Tries to deliver a webhook.", ("outcome",)),
    ("http", "http_requests", "HTTP requests answered.", ("method", "route", "status")),
)
HISTOGRAMS: Table = (
    ("queue_wait", "queue_wait_seconds", "Time from acceptance to the first attempt.", ()),
    ("solve_duration", "solve_duration_seconds", "Time that finished jobs spent solving.", ()),
    ("final_gap", "solve_final_gap_ratio", "The gap of finished jobs that have one.", ()),
    ("http_duration", "http_request_duration_seconds", "Time to answer.", ("method", "route")),
)


def totals(store: Store) -> Iterator[Metric]:
    stored = decoded(store.redis.hgetall(key("tallies")))
    counts = {name: float(value) for name, value in stored.items()}
    for field, name, meaning, labels in COUNTERS:
        counter = CounterMetricFamily(f"batchwright_{name}", meaning, labels=labels)
        for values in label_values(counts, field, labels):
            counter.add_metric(values, counts.get(tally(field, *values), 0))
        yield counter
    for field, name, meaning, labels in HISTOGRAMS:
        histogram = HistogramMetricFamily(f"batchwright_{name}", meaning, labels=labels)
        bounds = [*map(floatToGoString, BUCKETS[field]), "+Inf"]
        for values in label_values(counts, field, labels):
            each = (counts.get(tally(field, *values, index), 0) for index in range(len(bounds)))
            buckets = list(zip(bounds, accumulate(each), strict=True))
            histogram.add_metric(values, buckets, counts.get(tally(field, *values, "sum"), 0))
        yield histogram


def label_values(
    counts: dict[str, float], field: str, labels: Sequence[str]
) -> list[tuple[str, ...]]:
    if not labels:
        return [()]
    parts = (name.split("|") for name in counts)
    seen = {tuple(rest[: len(labels)]) for first, *rest in parts if first == field}
    return sorted(seen | {(value,) for value in KNOWN_LABELS.get(field, ())})
