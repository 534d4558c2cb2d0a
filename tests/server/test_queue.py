"""The order in which jobs start, and what a key may queue, on a real store with no worker."""

import pytest

from batchwright_server.jobs.layout import key
from batchwright_server.jobs.leases import Report, claim
from batchwright_server.jobs.model import Submission
from batchwright_server.jobs.records import Jobs, QueueFullForKey


def add(store, *names, priority="normal", most=None):
    """A name's first letter is its key's."""
    for name in names:
        submission = Submission({"name": name}, name, 60, priority, owner=name[0])
        job, _ = Jobs(store).add(submission, 1000, name, most)
    return job["id"]


def started(store, count=100):
    leases = (claim(store) for _ in range(count))
    return " ".join(lease.document["name"] for lease in leases if lease)


def as_the_first_release_left_it(store):
    store.redis.delete(*store.redis.scan_iter(key("queue", "*")))


def test_keys_take_turns_and_each_keeps_its_own_order(store):
    add(store, "n1", "n2", "n3", "n4", "p1", "p2", "e1")
    assert started(store) == "n1 p1 e1 n2 p2 n3 n4"


def test_a_planner_goes_next_however_long_the_night_batch(store):
    add(store, *(f"n{number}" for number in range(50)))
    started(store, 10)
    add(store, "p1")
    assert started(store, 2) == "p1 n10"


def test_keys_that_send_one_job_at_a_time_do_not_starve_a_batch(store):
    add(store, "n1", "n2", "n3", "a0", "b0")
    order = []
    for number in range(1, 10):
        order.append(name := started(store, 1))
        if name[0] != "n":
            add(store, f"{name[0]}{number}")
    assert "".join(name[0] for name in order) == "nab" * 3


def test_priority_comes_before_turns(store):
    add(store, "p1", priority="low")
    add(store, "n1", "p2")
    add(store, "n2", "n3", priority="high")
    assert started(store) == "n2 n3 n1 p2 p1"


def test_a_key_is_capped_by_what_it_has_queued(store):
    cancelled = add(store, "n1", "n2", most=2)
    with pytest.raises(QueueFullForKey):
        add(store, "n3", priority="high", most=2)
    add(store, "p1", "n1", most=2)  # another key, and a request sent again
    Jobs(store).stop(cancelled)
    add(store, "n3", most=2)
    lease = claim(store)
    add(store, "n4", most=2)
    assert lease.report(Report(1, ending="shutdown")) == "queued"  # past the cap, not lost
    assert started(store) == "p1 n1 n3 n4"


def test_jobs_that_the_first_release_queued_count_and_take_turns(store):
    add(store, "n1", "n2", "p1")
    as_the_first_release_left_it(store)
    with pytest.raises(QueueFullForKey):
        add(store, "n3", most=2)
    as_the_first_release_left_it(store)
    add(store, "n3")
    assert started(store) == "n1 p1 n2 n3"


def test_a_job_that_the_first_releases_worker_took_is_not_taken_again(store):
    add(store, "n1", "n2")
    store.redis.zpopmin(key("queue"))
    # Its API has added another meanwhile, so the counts agree.
    store.redis.zrem(key("queue", "of", "n"), add(store, "n3"))
    assert started(store) == "n2 n3"
