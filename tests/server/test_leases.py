"""The job record's rules, on a real store with no worker."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from batchwright_server.jobs.broker import CALLS, Broker
from batchwright_server.jobs.layout import FORMAT, key
from batchwright_server.jobs.leases import Report, claim
from batchwright_server.jobs.model import Submission
from batchwright_server.jobs.records import Jobs, KeyReused
from batchwright_server.settings import Settings, StartError


@pytest.fixture
def jobs(store):
    return Jobs(store)


def add(jobs, idempotency_key=None, **about):
    job, _ = jobs.add(Submission({"time": {}}, "plant", 60, **about), 1000, idempotency_key)
    return job["id"]


def worth(objective, ending=None):
    figures = {"status": "feasible", "objective": objective, "bound": 10, "gap": 1}
    return Report(1, figures=figures, result=figures | {"stopped_by": None}, ending=ending)


def expire(store, lease):
    store.run("sweep")
    store.redis.hset(key("sweep"), "resumed", 0)
    store.redis.zadd(key("leases"), {lease.job_id: 1})
    assert store.run("sweep") == [lease.job_id.encode()]


def test_no_two_workers_hold_one_job(store, jobs):
    added = [add(jobs) for _ in range(40)]
    with ThreadPoolExecutor(8) as pool:
        leases = list(pool.map(lambda _: claim(store), range(60)))
    assert sorted(lease.job_id for lease in leases if lease) == sorted(added)


def test_a_stale_worker_writes_nothing(store, jobs):
    job_id, stale = add(jobs), claim(store)
    stale.report(worth(1))
    expire(store, stale)
    fresh = claim(store)
    assert (fresh.attempt, fresh.best["objective"], fresh.seconds_spent) == (2, 1, 1)
    fresh.report(worth(5))

    assert not stale.wanted()
    assert stale.report(worth(2, "finished")) is None
    job = jobs.get(job_id)
    assert (job["state"], jobs.result(job)["objective"]) == ("running", 5)


def test_a_job_ends_once(store, jobs):
    job_id, lease = add(jobs), claim(store)
    assert lease.report(worth(5, "finished")) == "finished"
    assert lease.report(worth(6, "finished")) is None
    jobs.stop(job_id)
    states = [event.data["state"] for event in jobs.events(job_id, 0)]
    assert states == ["queued", "running", "finished"]


def test_a_replan_sent_again_is_one_job_though_its_parent_has_improved(jobs):
    def replan(now=2, batches=(), parent="a"):
        document = {"replan": {"now": now, "schedule": {"batches": list(batches)}}}
        return jobs.add(Submission(document, "plant", 60, parent=parent), 1000, "once")

    job, _ = replan()
    assert replan(batches=[{"task": "Mix"}]) == (job, False)
    for other in ({"now": 3}, {"parent": "b"}, {"parent": None}):
        with pytest.raises(KeyReused):
            replan(**other)


def test_a_job_handed_back_keeps_its_place_and_never_fails_of_it(store, jobs):
    first, _ = add(jobs), add(jobs)
    for _ in range(5):
        lease = claim(store)
        assert lease.job_id == first
        assert lease.report(Report(1, ending="shutdown")) == "queued"


def test_a_stop_holds_when_the_worker_dies_before_it_answers(store, jobs):
    job_id, lease = add(jobs), claim(store)
    lease.report(worth(3))
    jobs.stop(job_id)
    expire(store, lease)
    job = jobs.get(job_id)
    assert (job["state"], jobs.result(job)["stopped_by"]) == ("finished", "user")


def test_after_an_outage_workers_get_one_lease_to_report(store, jobs):
    job_id, lease = add(jobs), claim(store)
    store.redis.zadd(key("leases"), {job_id: 1})
    store.redis.hset(key("sweep"), mapping={"last": 1, "resumed": 1})
    assert store.run("sweep") == []
    assert lease.report(worth(1)) == "running"


def test_a_deleted_job_leaves_nothing_and_its_worker_cannot_bring_it_back(store, jobs):
    job_id, lease = add(jobs, "once", tags=("night",)), claim(store)
    lease.report(worth(1))
    jobs.delete(job_id)
    assert lease.report(worth(2, "finished")) is None
    left = {name.decode() for name in store.redis.scan_iter()}
    assert left == {key("format"), key("number"), key("tallies")}


def test_retention_removes_only_jobs_that_ended_long_ago(store, jobs):
    old, recent, waiting = add(jobs), add(jobs), add(jobs)
    jobs.stop(old)
    jobs.stop(recent)
    store.redis.zincrby(key("ended"), -2 * 86_400_000, old)
    store.run("sweep", retention=86_400_000)
    assert [job["id"] for job in jobs.page(10)[0]] == [waiting, recent]


@pytest.mark.parametrize("state", ["queued", "running", "finished"])
def test_a_job_whose_record_is_lost_holds_up_no_other(store, jobs, state):
    lost, old = add(jobs, "once", webhook="http://erp.example/"), add(jobs)
    lease = None if state == "queued" else claim(store)
    if state == "finished":
        lease.report(worth(1, "finished"))
        store.redis.zadd(key("ended"), {lost: 1})
    store.redis.delete(key("job", lost))
    jobs.stop(old)
    store.redis.zadd(key("ended"), {old: 2})
    again = add(jobs, "once")

    if state == "running":
        expire(store, lease)
    store.run("sweep", retention=86_400_000)
    assert claim(store).job_id == again
    assert [job["id"] for job in jobs.page(10)[0]] == [again]
    assert not store.redis.keys(f"*{lost}*")
    indexes = store.redis.keys(key("index", "*"))
    assert {each for name in indexes for each in store.redis.zrange(name, 0, -1)} == {
        again.encode()
    }


def test_no_webhook_is_sent_for_a_lost_record(store, jobs):
    lost, kept = (add(jobs, webhook="http://erp.example/") for _ in range(2))
    for job_id in (lost, kept):
        jobs.stop(job_id)
    store.redis.zadd(key("outbox"), {lost: 1})
    store.redis.delete(key("job", lost))
    assert store.run("webhook_claim", hold=60_000)[0] == kept.encode()
    assert jobs.get(lost) is None


def test_a_job_whose_problem_is_lost_fails_and_the_next_one_starts(store, jobs):
    lost, sound = add(jobs), add(jobs)
    store.redis.delete(key("job", lost, "problem"))
    assert claim(store).job_id == sound
    assert (jobs.get(lost)["state"], "lost its problem" in jobs.get(lost)["error"]) == (
        "failed",
        True,
    )


def test_lost_messages_are_replaced_and_no_more(store_url, store, jobs):
    for _ in range(3):
        add(jobs)
    broker = Broker(Settings(redis_url=store_url), store)
    for _ in range(2):
        broker.replace_lost_calls()
        assert store.redis.llen(CALLS) == 3
    assert broker.celery.conf.accept_content == ["json"]


def test_a_store_of_a_later_format_is_refused(store):
    assert store.check_fit() == []
    store.redis.set(key("format"), FORMAT + 1)
    with pytest.raises(StartError, match="Upgrade Batchwright"):
        store.check_fit()


def test_a_store_that_may_lose_jobs_gets_a_warning(store):
    store.redis.config_set("maxmemory-policy", "allkeys-lru")
    assert store.check_fit() == ["The store may lose jobs. Give it `maxmemory-policy noeviction`."]
