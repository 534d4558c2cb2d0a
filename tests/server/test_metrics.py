"""Metrics are read from the store, so every API process gives the same."""

import socket

import pytest

from batchwright_server.app import create_app
from batchwright_server.jobs.layout import key
from batchwright_server.metrics.gauges import LINGER_SECONDS
from batchwright_server.settings import Settings
from tests.server.harness import quick


def test_a_job_is_counted_once_in_each_total(server):
    totals = [
        ("batchwright_jobs_submitted_total", {}),
        ("batchwright_jobs_completed_total", {"outcome": "optimal"}),
        ("batchwright_queue_wait_seconds_count", {}),
        ("batchwright_solve_duration_seconds_bucket", {"le": "+Inf"}),
        ("batchwright_solve_final_gap_ratio_bucket", {"le": "1e-06"}),
        ("batchwright_http_requests_total", {"route": "/v1/jobs", "status": "202"}),
    ]
    before = [server.metric(name, **labels) or 0 for name, labels in totals]
    server.wait(server.submit(quick()))
    assert [server.metric(name, **labels) - 1 for name, labels in totals] == before


def test_lazy_rows_are_counted(server):
    before = server.metric("batchwright_lazy_rows_total")
    job = server.wait(server.submit(quick(), framework="stn", search="exact", lazy=True))
    rows = server.result(job["id"])["solve"]["lazy_rows"]
    assert server.metric("batchwright_lazy_rows_total") - before == rows > 0


def test_the_queue_and_the_workers_show(server):
    server.solving()
    assert server.metric("batchwright_queue_oldest_wait_seconds") == 0
    server.submit(quick())
    assert server.metric("batchwright_jobs", state="queued") == 1
    assert server.metric("batchwright_workers", state="busy") == 1
    assert server.metric("batchwright_queue_oldest_wait_seconds") > 0
    assert server.metric("batchwright_store_memory_limit_bytes") == 2048 * 2**20


def test_another_api_gives_the_same_values_until_the_series_go(server):
    name = 'a "plant"\\ on\ntwo lines'
    job_id = server.wait(server.submit(quick() | {"name": name}))["id"]
    assert server.metric("batchwright_solve_incumbent", job_id=job_id, problem=name) == 400

    other = create_app(Settings(redis_url=server.store_url))
    texts = (server.get("/metrics").text, other.test_client().get("/metrics").text)
    ours, theirs = ([line for line in text.splitlines() if job_id in line] for text in texts)
    assert ours == theirs

    server.store().redis.zincrby(key("ended"), -1000 * (LINGER_SECONDS + 1), job_id)
    assert job_id not in server.get("/metrics").text


def test_clients_cannot_multiply_the_series(server):
    server.http.request("PROPFIND", "/made-up-path")
    text = server.get("/metrics").text
    assert 'method="OTHER",route="unmatched"' in text
    assert "made-up-path" not in text


def test_a_scrape_waits_for_a_silent_store_only_once(monkeypatch):
    monkeypatch.setattr("batchwright_server.metrics.collector.SCRAPE_TIMEOUT", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        client = create_app(Settings(redis_url=url)).test_client()
        client.get("/healthz")  # a request that is yet to be counted in the store
        assert "batchwright_store_up 0.0" in client.get("/metrics").text
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()
