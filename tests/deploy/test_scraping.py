"""A real Prometheus, on the configuration in deploy/, watches a real server."""

import math
import re
import shutil
import time
from contextlib import suppress

import httpx
import pytest
import yaml

from tests.deploy.dashboard import ALERTS, ALERTS_FILE, DASHBOARD, QUERIES, filled, metric_names
from tests.launching import require, succeed
from tests.server.harness import Server, endless, free_port, kill, make_key, quick, wait_until
from tests.support import ROOT


def configure(folder, server, key):
    config = yaml.safe_load((ALERTS_FILE.parent / "prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    (scrape,) = config["scrape_configs"]
    scrape["static_configs"] = [{"targets": [server.url.removeprefix("http://")]}]
    scrape["authorization"]["credentials_file"] = "key"
    (folder / "key").write_text(key)
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    shutil.copy(ALERTS_FILE, folder)
    assert "SUCCESS" in succeed("promtool", "check", "config", folder / "prometheus.yml")


class Prometheus:
    def __init__(self, server, key):
        configure(server.folder, server, key)
        address = f"127.0.0.1:{free_port()}"
        self.url, self.began = f"http://{address}/api/v1", time.time()
        server.spawn(["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=series",
                      f"--web.listen-address={address}", "--log.level=warn"])  # fmt: skip

        def scrapes():
            with suppress(httpx.HTTPError):
                return self.values("batchwright_store_up == 1")

        wait_until(scrapes, "the first scrape")

    def ask(self, path, **query):
        reply = httpx.get(f"{self.url}/{path}", params=query, trust_env=False, timeout=60)
        assert reply.status_code not in (400, 422), f"{query}: {reply.text}"
        return reply.raise_for_status().json()["data"]

    def values(self, query):
        """The numbers that a graph of the query would show."""
        span = {"start": self.began, "end": time.time(), "step": 0.5}
        lines = self.ask("query_range", query=query, **span)["result"]
        numbers = (float(value) for line in lines for _, value in line["values"])
        return [number for number in numbers if math.isfinite(number)]


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    """A short day: a job that ends, a refusal, a worker killed in a solve, and that job stopped."""
    require("prometheus", "promtool")
    (key, entry), (reader, reader_entry) = make_key("erp"), make_key("prometheus", "read")
    settings = {"api_keys": f"{entry},{reader_entry}", "lease_seconds": 5}
    with Server(tmp_path_factory.mktemp("watched"), key, **settings) as server:
        prometheus = Prometheus(server, reader)
        server.wait(server.submit(quick()))
        problem = endless() | {"name": 'a "name"\\ with\nall sorts'}
        problem["time"]["horizon"] = 300
        job_id = server.submit(problem)
        gap = f'batchwright_solve_gap_ratio{{job_id="{job_id}"}}'

        def gap_has_fallen():
            assert server.http.get("/v1/jobs/none").status_code == 404
            return (gaps := prometheus.values(gap)) and gaps[-1] < gaps[0]

        wait_until(gap_has_fallen, "the gap to fall")
        scraped = server.get("/metrics").text
        kill(server.processes("worker"))
        server.wait_for(job_id, lambda job: job["attempts"] > 1)
        job = server.stop(job_id)
        ended = f'batchwright_solve_running{{job_id="{job_id}"}} == 0'
        wait_until(lambda: prometheus.values(ended), "a scrape after the end")
        yield prometheus, job, scraped


def test_prometheus_sees_a_solve_and_every_query_shows_something(watched):
    """One test, so that parallel runs do not each live through the day."""
    prometheus, job, scraped = watched
    succeed("promtool", "check", "metrics", input=scraped)

    for name, field in (("incumbent", "objective"), ("bound", "bound"), ("gap_ratio", "gap")):
        seen = prometheus.values(f'batchwright_solve_{name}{{job_id="{job["id"]}"}}')
        assert seen[-1] == pytest.approx(job[field])

    brief = {"__interval": "3s", "__rate_interval": "1m"}
    empty = [name for name, text in QUERIES.items() if not prometheus.values(filled(text, **brief))]
    assert empty == []

    known = set(prometheus.ask("label/__name__/values"))
    choosers = [each["query"] for each in DASHBOARD["templating"]["list"]]
    for query in (*QUERIES.values(), *choosers, *(rule["expr"] for rule in ALERTS)):
        assert metric_names(query) <= known
    for selector in re.findall(r"batchwright_\w+{.*?}", " ".join(rule["expr"] for rule in ALERTS)):
        assert prometheus.values(selector) or '"5.."' in selector

    (group,) = prometheus.ask("rules")["groups"]
    assert [rule["health"] for rule in group["rules"]] == ["ok"] * len(ALERTS)

    manual = (ROOT / "docs" / "monitoring.md").read_text()
    names = [*re.findall(r"# TYPE (\w+)", scraped), *(rule["alert"] for rule in ALERTS)]
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
