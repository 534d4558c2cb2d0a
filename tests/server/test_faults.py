"""Whatever falls over in mid-solve, a job that got its 202 has exactly one final state."""

import re
import shutil
import signal

import pytest

from batchwright_server.jobs.broker import CALLS
from batchwright_server.jobs.model import FINAL_STATES
from tests.server.harness import (
    SeparateServices,
    Server,
    alive,
    descendants,
    endless,
    kill,
    quick,
    wait_until,
)
from tests.server.processes import COMMAND

LEASE = 4


@pytest.fixture(scope="module", params=["serve", pytest.param("outside", marks=pytest.mark.slow)])
def installation(request, tmp_path_factory):
    if request.param == "outside" and not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    kind = Server if request.param == "serve" else SeparateServices
    with kind(tmp_path_factory.mktemp("faults"), workers=2, lease_seconds=LEASE) as running:
        yield running


@pytest.fixture
def site(installation):
    installation.start()
    wait_until(lambda: installation.metric("batchwright_workers", state="idle"), "a worker")
    yield installation
    installation.start()
    installation.clear()
    assert "Traceback" not in installation.log()
    assert SeparateServices.PASSWORD not in installation.log()


def holder(site, job):
    """The worker whose attempt at a job began last."""

    def found():
        pattern = rf'attempt {job["attempts"]} starts", "job_id": "{job["id"]}".*:(\d+)"'
        return re.search(pattern, site.log())

    pid = int(wait_until(found, "the worker's word")[1])
    return next(worker for worker in site.processes("worker") if worker.pid == pid)


def next_attempt(site, job):
    return site.wait_for(job["id"], lambda now: now["attempts"] > job["attempts"])


def assert_ends_once_and_no_worse(site, before):
    job, result = site.wait(before["id"]), site.result(before["id"])
    assert result["objective"] >= before["objective"]
    problem = site.get(f"/v1/jobs/{job['id']}/problem").json()
    assert site.http.post("/v1/check", json={"problem": problem, "result": result}).json()["valid"]
    states = [event.data["state"] for event in site.events(job["id"])]
    assert [state for state in states if state in FINAL_STATES] == [job["state"]]


@pytest.mark.parametrize("victim", ["solver", "worker", "everything"])
def test_a_killed_solve_goes_on_from_its_schedule_with_the_time_left(site, victim):
    job = site.solving()
    worker = holder(site, job)
    solvers = worker.children(recursive=True)
    assert solvers
    if victim == "solver":
        # A solve replaces a process or two by itself before it gives up.
        wait_until(
            lambda: site.job(job["id"])["attempts"] > 1 or kill(descendants([worker])),
            "the attempt to fail",
        )
    else:
        kill(site.everything() if victim == "everything" else [worker])
    wait_until(lambda: not any(map(alive, solvers)), "the orphaned solver to end")
    site.start()

    assert next_attempt(site, job)["state"] == "running"
    resumed = r"Attempt 2: ([\d.]+) s.* from the schedule worth (\S+)"
    found = wait_until(
        lambda: re.search(resumed, site.get(f"/v1/jobs/{job['id']}/log").text), "the log"
    )
    assert float(found[1]) <= job["time_limit"] - job["seconds"] + 0.1
    assert float(found[2]) >= job["objective"]
    assert site.stop(job["id"])["state"] == "finished"
    assert_ends_once_and_no_worse(site, job)


@pytest.mark.parametrize("victim", ["api", "store"])
def test_a_solve_does_not_notice_a_killed_api_or_store(site, victim):
    job = site.solving()
    victims = site.processes(victim)
    children = [child for each in victims for child in each.children()]
    kill(victims)
    wait_until(lambda: not any(map(alive, children)), "the API's own processes to end")
    site.start()

    after = site.job(job["id"])["seconds"]
    site.wait_for(job["id"], lambda now: now["seconds"] > after)
    assert site.stop(job["id"])["attempts"] == 1
    assert_ends_once_and_no_worse(site, job)
    assert site.wait(site.submit(quick()))["objective"] == 400


def test_a_frozen_worker_that_wakes_cannot_overwrite_the_result(site):
    job = site.solving()
    frozen = holder(site, job)
    frozen.suspend()
    try:
        next_attempt(site, job)
        ended, result = site.stop(job["id"]), site.result(job["id"])
    finally:
        frozen.resume()
    gone = f'attempt 1 ends; the job is gone", "job_id": "{job["id"]}"'
    wait_until(lambda: gone in site.log(), "the stale worker to give up")
    assert (site.job(job["id"]), site.result(job["id"])) == (ended, result)
    assert_ends_once_and_no_worse(site, job)


def test_a_solve_longer_than_its_lease_runs_once(site):
    job = site.wait(site.submit(endless(2.5 * LEASE)))
    assert (job["state"], job["stopped_by"], job["attempts"]) == ("finished", "time_limit", 1)


@pytest.mark.slow
def test_a_job_that_keeps_killing_its_worker_fails_with_its_best_schedule(site):
    job = first = site.solving()
    for attempt in (1, 2, 3):
        job = site.wait_for(job["id"], lambda now, attempt=attempt: now["attempts"] == attempt)
        kill([holder(site, job)])
        site.start()
    job = site.wait(job["id"])
    assert (job["state"], job["attempts"]) == ("failed", 3)
    assert "3 failed attempts" in job["error"]
    assert "its worker died" in job["error"]
    assert_ends_once_and_no_worse(site, first)
    assert site.wait(site.submit(quick()))["objective"] == 400


def test_a_job_past_its_memory_cap_fails_and_the_queue_moves_on(site):
    greedy, behind = site.submit(endless(), memory_limit=30), site.submit(quick())
    job = site.wait(greedy)
    assert (job["state"], job["attempts"]) == ("failed", 3)
    assert "memory" in job["error"]
    assert site.wait(behind)["objective"] == 400


def assert_unavailable(site):
    for reply in (site.http.post("/v1/jobs", json=quick()), site.http.get("/readyz")):
        assert reply.status_code == 503
        assert int(reply.headers["Retry-After"]) > 0
        assert reply.json()["errors"][0]["code"] == "store_unavailable"
    assert site.http.get("/healthz").status_code == 200


def test_a_solve_that_ends_while_the_store_is_down_delivers_later(site):
    job = site.solving(endless(3 * LEASE))
    with site.without("store"):
        assert_unavailable(site)
        assert site.metric("batchwright_store_up") == 0
        waits = f'waits for the store to take its result", "job_id": "{job["id"]}"'
        wait_until(lambda: waits in site.log(), "the solve to end")
    ended = site.wait(job["id"])
    assert (ended["state"], ended["stopped_by"], ended["attempts"]) == ("finished", "time_limit", 1)
    assert_ends_once_and_no_worse(site, job)


def test_a_full_store_takes_no_job_but_keeps_those_it_has(site):
    job, redis = site.solving(), site.store().redis
    limit = redis.config_get("maxmemory")["maxmemory"]
    redis.config_set("maxmemory", 1)
    try:
        assert_unavailable(site)
        assert site.stop(job["id"])["state"] == "finished"
        assert_ends_once_and_no_worse(site, job)
        assert site.http.delete(f"/v1/jobs/{job['id']}").status_code == 204
    finally:
        redis.config_set("maxmemory", limit)
    assert site.wait(site.submit(quick()))["objective"] == 400


def test_a_full_store_is_logged_once_and_waited_out(tmp_path):
    with Server(tmp_path, workers=0, lease_seconds=LEASE) as server:
        job_id, redis = server.submit(quick()), server.store().redis
        redis.config_set("maxmemory", 1)
        redis.delete(CALLS)  # so that every sweep tries to wake a worker
        server.spawn([*COMMAND, "worker"], redis_url=server.store_url)
        wait_until(lambda: "the worker waits for the store" in server.log(), "the worker")

        def refusals():
            return redis.info("errorstats")["errorstat_OOM"]["count"]

        before = refusals()
        wait_until(lambda: refusals() > before + 30, "more tries")
        # The API's sweep, the worker's sweep, and the worker's consumer.
        assert server.log().count("maxmemory") == 3
        assert "celery" not in server.log()
        redis.config_set("maxmemory", 0)
        assert server.wait(job_id)["objective"] == 400


def test_sigterm_hands_the_job_back(site):
    handed_back = site.metric("batchwright_job_retries_total", reason="shutdown")
    job = site.solving()
    worker = holder(site, job)
    leaving = [worker, *worker.children(recursive=True)]
    worker.send_signal(signal.SIGTERM)
    wait_until(lambda: not any(map(alive, leaving)), "the worker to leave")

    assert site.metric("batchwright_job_retries_total", reason="shutdown") == handed_back + 1
    next_attempt(site, job)
    assert site.stop(job["id"])["state"] == "finished"
    assert_ends_once_and_no_worse(site, job)
