"""A store that someone else runs: it fails over, grants few rights, or is of the wrong kind."""

import shutil
from contextlib import suppress

import httpx
import pytest

from batchwright_server.app import create_app
from batchwright_server.jobs.layout import FORMAT, key
from batchwright_server.jobs.model import FINAL_STATES
from batchwright_server.jobs.requirements import RIGHTS
from batchwright_server.jobs.store import Store
from batchwright_server.settings import Settings, StartError
from batchwright_server.worker.health import FULL, READ_ONLY, REFUSING, UNREACHED
from tests.server.harness import Server, free_port, quick, run, wait_until
from tests.server.managed import ManagedStore, Node, least_rights
from tests.server.processes import COMMAND

pytestmark = pytest.mark.skipif(
    not shutil.which("redis-server"), reason="redis-server is not installed"
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with ManagedStore(tmp_path_factory.mktemp("managed")) as managed:
        yield managed


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with Server(folder, redis_url=store.url, workers=0, lease_seconds=2) as server:
        server.probe_port = free_port()
        server.spawn([*COMMAND, "worker"], probe_port=server.probe_port)
        wait_for_probe(server, "/readyz", 200)
        yield server


def wait_for_probe(site, path, status, words="ok"):
    def says_so():
        with suppress(httpx.TransportError):
            url = f"http://127.0.0.1:{site.probe_port}{path}"
            reply = httpx.get(url, trust_env=False, verify=False)
            return (reply.status_code, reply.text.strip()) == (status, words)

    wait_until(says_so, f"{status} {words} from the worker's {path}")


def test_the_manual_grants_what_is_checked_at_start():
    assert sorted(least_rights()) == sorted(["~batchwright:*", *(f"+{right}" for right in RIGHTS)])


def test_the_least_rights_serve_a_job_from_start_to_end(store, site):
    headers = {"Idempotency-Key": "once"}
    job_id = site.http.post("/v1/jobs?tag=night", json=quick(), headers=headers).json()["id"]
    assert site.wait(job_id)["objective"] == 400
    for path in ("", *(f"/{job_id}/{part}" for part in ("result", "log", "events", "gantt.svg"))):
        site.get(f"/v1/jobs{path}")
    assert site.metric("batchwright_store_up") == site.metric("batchwright_store_writable") == 1
    assert site.metric("batchwright_jobs", state="finished") == 1
    assert site.metric("batchwright_store_memory_bytes") is None
    assert site.http.delete(f"/v1/jobs/{job_id}").status_code == 204

    assert "denies INFO" in site.log()
    # Both are tried, and done without.
    assert store.denials() <= {"info", "client|setinfo", "client|maint_notifications"}
    assert all(name.startswith(b"batchwright:") for name in store.primary.admin.scan_iter())


def test_work_goes_on_after_each_failover(store, site):
    running = site.solving()
    for _ in range(2):
        store.fail_over()
        queued = site.submit(quick())  # the first request already finds the new primary
        if running:
            assert site.stop(running["id"])["state"] == "finished"
            states = [event.data["state"] for event in site.events(running["id"])]
            assert sum(state in FINAL_STATES for state in states) == 1
        assert site.wait(queued)["objective"] == 400
        running = None  # the second meets an idle worker
    # Connections that only read have left the old node too.
    store.replica.admin.execute_command("REPLICAOF", "NO", "ONE")
    store.replica.admin.flushall()
    assert site.metric("batchwright_jobs", state="finished") >= 3
    store.replica.admin.execute_command("REPLICAOF", "127.0.0.1", store.primary.port)


def test_a_worker_on_a_read_only_store_says_so(store, site):
    store.primary.admin.execute_command("REPLICAOF", "127.0.0.1", store.replica.port)
    try:
        wait_for_probe(site, "/readyz", 503, READ_ONLY)
        wait_for_probe(site, "/healthz", 503, READ_ONLY)
        assert site.metric("batchwright_store_writable") == 0
        assert site.metric("batchwright_workers", state="idle") == 0
        assert site.http.get("/readyz").status_code == 503
    finally:
        store.primary.admin.execute_command("REPLICAOF", "NO", "ONE")
    wait_for_probe(site, "/readyz", 200)
    assert site.wait(site.submit(quick()))["objective"] == 400


def test_a_worker_on_a_full_store_is_blocked_but_needs_no_restart(store, site):
    store.primary.admin.config_set("maxmemory", 1)
    try:
        wait_for_probe(site, "/readyz", 503, FULL)
        wait_until(lambda: site.metric("batchwright_workers_blocked") == 1, "the metric")
        wait_for_probe(site, "/healthz", 200)
    finally:
        store.primary.admin.config_set("maxmemory", 0)
    wait_until(lambda: site.metric("batchwright_workers_blocked") == 0, "the metric")


def test_a_worker_that_no_message_reaches_says_so(store, site):
    store.primary.grant("-brpop")
    try:
        wait_until(lambda: "brpop" in store.denials(), "the worker's last wait to end")
        job_id = site.submit(quick())
        wait_for_probe(site, "/readyz", 503, UNREACHED)
        wait_until(lambda: site.metric("batchwright_workers_blocked") == 1, "the metric")
        assert site.metric("batchwright_workers", state="idle") == 0
        wait_for_probe(site, "/healthz", 503, UNREACHED)
    finally:
        store.primary.grant("+brpop")
    assert site.wait(job_id)["objective"] == 400
    wait_for_probe(site, "/healthz", 200)


def test_a_worker_whose_claims_are_refused_says_so(store, site):
    store.primary.grant("-zscore")
    try:
        job_id = site.submit(quick())
        wait_for_probe(site, "/readyz", 503, REFUSING)
        wait_until(lambda: site.metric("batchwright_workers_blocked") == 1, "the metric")
    finally:
        store.primary.grant("+zscore")
    assert site.wait(job_id)["attempts"] == 1
    wait_for_probe(site, "/readyz", 200)


@pytest.fixture
def node(tmp_path):
    with Node(tmp_path / "node") as running:
        yield running


def test_any_missing_right_is_named_at_start(node):
    for right in RIGHTS:
        node.admin.script_flush()
        node.grant(f"-{right}")
        with pytest.raises(StartError, match=f"lacks.*{right.replace('|', '.')}"):
            Store(Settings(redis_url=node.url)).check_fit()
        node.grant(f"+{right}")
    node.grant("resetkeys", "~other:*")
    with pytest.raises(StartError, match="lacks"):
        Store(Settings(redis_url=node.url)).check_fit()


def test_a_later_format_is_refused_without_info(node):
    node.admin.set(key("format"), FORMAT + 1)
    with pytest.raises(StartError, match="Upgrade Batchwright"):
        Store(Settings(redis_url=node.url)).check_fit()


def test_a_store_without_hello_is_judged_by_info(tmp_path):
    with Node(tmp_path / "node", "--rename-command", "hello", "") as node:
        node.grant("+info")
        assert Store(Settings(redis_url=node.url)).check_fit() == []


def test_a_cluster_is_refused_at_start_or_when_it_first_answers(tmp_path, caplog):
    cluster = Node(
        tmp_path / "cluster", "--cluster-enabled", "yes", "--cluster-port", str(free_port())
    )
    early = create_app(Settings(redis_url=cluster.url))
    assert "Waiting" in early.extensions["batchwright"].store.check_fit()[0]
    with cluster:
        cluster.admin.execute_command("CLUSTER", "ADDSLOTSRANGE", 0, 16383)
        assert early.test_client().get("/readyz").status_code == 503
        assert "Redis Cluster" in caplog.text

        done = run("worker", redis_url=cluster.url)
        assert (done.returncode, "Redis Cluster" in done.stderr) == (2, True)
        cluster.grant("+select")
        with pytest.raises(StartError, match="Redis Cluster"):
            Store(Settings(redis_url=cluster.url.replace("/0", "/1"))).check_fit()
