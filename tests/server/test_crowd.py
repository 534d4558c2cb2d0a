"""The API takes on a bounded amount at once, and no key can shut out another."""

import json
import os
import threading
import time
from contextlib import ExitStack, closing, contextmanager

import pytest

from batchwright_server.api import capacity
from batchwright_server.api.capacity import Busy, FairSemaphore, SharedLock
from tests.server.crowd import connect, send, strain_of
from tests.server.excess import order_book, padded_to_the_limit
from tests.server.harness import Server, make_key, quick, wait_until

(NIGHT, NIGHT_ENTRY), (PLANNER, PLANNER_ENTRY) = make_key("night"), make_key("planner")
KEYS = f"{NIGHT_ENTRY},{PLANNER_ENTRY}"
SMALL = json.dumps(quick()).encode()
LARGEST = padded_to_the_limit(quick())
OK, BUSY = (200, False), (503, True)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crowd")
    with Server(folder, PLANNER, workers=0, api_keys=KEYS, max_queue_per_key=2) as server:
        yield server


def wait_for_reply(server, body, key, expected):
    wait_until(lambda: send(server, "/v1/validate", body, key) == expected, expected)


@contextmanager
def night_at_its_share(server, body, count):
    """So many uploads stall before their last byte that the night key's next is turned away."""
    headers = {"Authorization": f"Bearer {NIGHT}", "Content-Length": str(len(body))}
    with ExitStack() as uploads:

        def one_more_is_refused():
            uploads.close()  # The last try's request may have overtaken one of them.
            for _ in range(count):
                connection = uploads.enter_context(closing(connect(server)))
                connection.request("POST", "/v1/validate", body[:-1], headers)
            return send(server, "/v1/validate", body, NIGHT) == BUSY

        wait_until(one_more_is_refused, "a 503")
        yield
    wait_for_reply(server, body, NIGHT, OK)


def test_large_bodies_past_a_keys_share_are_turned_away_and_no_others(api):
    with night_at_its_share(api, LARGEST, 3):
        assert send(api, "/v1/validate", SMALL, NIGHT) == OK
        wait_for_reply(api, LARGEST, PLANNER, OK)


def test_a_key_cannot_take_every_place_or_any_probes_thread(api):
    with night_at_its_share(api, SMALL, 60):
        assert send(api, "/v1/validate", SMALL, PLANNER) == OK
        assert send(api, "/healthz") == send(api, "/v1/jobs", key=NIGHT) == OK


def test_a_client_that_is_still_sending_hears_why_it_is_refused(api):
    assert send(api, "/v1/validate", LARGEST, "no such key") == (401, False)
    assert send(api, "/v1/validate", LARGEST + b"  ", NIGHT) == (413, False)


@pytest.mark.slow
def test_a_client_that_falls_silent_in_mid_body_is_dropped(api):
    headers = {"Authorization": f"Bearer {NIGHT}", "Content-Length": str(len(SMALL))}
    with closing(connect(api)) as connection:
        connection.request("POST", "/v1/validate", SMALL[:-1], headers)
        assert b"broke off" in connection.getresponse().read()


def test_a_key_at_its_cap_gets_429_and_another_gets_in(api):
    replies = [send(api, "/v1/jobs", SMALL, NIGHT) for _ in range(3)]
    assert replies == [(202, False), (202, False), (429, True)]
    assert api.job(api.submit(quick()))["state"] == "queued"


def test_keys_take_turns_at_costly_work():
    semaphore, order, threads = FairSemaphore(1), [], []

    def work(name):
        with semaphore.holding(name[0], time.monotonic() + 60):
            order.append(name)

    with semaphore.holding("n", time.monotonic()):
        for name in ("n1", "n2", "n3", "p1", "p2"):
            threads.append(threading.Thread(target=work, args=[name]))
            threads[-1].start()
            wait_until(lambda: len(semaphore._waiting) == len(threads), "it to wait")
    for thread in threads:
        thread.join()
    assert order == ["p1", "n1", "p2", "n2", "n3"]


def test_a_key_holds_one_slot_and_a_wait_ends_at_its_deadline():
    semaphore, now = FairSemaphore(capacity.SMALL_AT_ONCE), time.monotonic()
    with semaphore.holding("night", now):
        with pytest.raises(Busy), semaphore.holding("night", now):
            pass
        with semaphore.holding("planner", now), pytest.raises(Busy), semaphore.holding("erp", now):
            pass


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_the_lock_for_large_work_holds_across_processes_and_dies_with_its_holder():
    lock, (told, tell) = SharedLock(), os.pipe()
    if not (child := os.fork()):
        try:
            with lock.holding(0):
                os.write(tell, b"!")
                time.sleep(60)
        finally:
            os._exit(0)
    try:
        os.read(told, 1)
        with pytest.raises(Busy), lock.holding(0):
            pass
    finally:
        os.kill(child, 9)
        os.waitpid(child, 0)
    with lock.holding(0):
        pass


@pytest.mark.slow
def test_32_of_the_largest_bodies_at_once_take_little_memory(tmp_path):
    requests = [(padded_to_the_limit(order_book(4000)), NIGHT)] * 32
    with Server(tmp_path, PLANNER, workers=0, api_processes=2, api_keys=KEYS) as server:
        wait_until(lambda: len(server.processes("api")[0].children()) == 2, "both processes")
        strain = strain_of(server, requests, at_once=32)
    assert strain.replies.keys() == {OK, BUSY}
    assert strain.more_megabytes < 500
