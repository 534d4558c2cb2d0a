"""Webhooks, against receivers on loopback."""

import base64
import threading
import time
from contextlib import contextmanager
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook

from batchwright_server.jobs.layout import key
from batchwright_server.settings import Settings
from batchwright_server.webhooks import MAX_ATTEMPTS, asked_pause, is_allowed, pause_after
from tests.server.harness import Server, kill, quick, wait_until

SECRET = "whsec_" + base64.b64encode(bytes(range(32))).decode()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.calls.append((self.path, dict(self.headers), body))
        self.send_response(self.server.status)
        self.send_header("Location", "/moved")
        if self.server.status == 429:
            self.send_header("Retry-After", "7200")
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def receiving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        receiver.host = f"127.0.0.1:{receiver.server_port}"
        receiver.calls, receiver.status = [], 200
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        yield receiver
        receiver.shutdown()


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    settings = {"workers": 0, "webhook_secret": SECRET, "webhook_retry_seconds": 0.2}
    folder = tmp_path_factory.mktemp("webhooks")
    with receiving() as receiver, Server(folder, webhook_hosts=receiver.host, **settings) as server:
        yield server, receiver
        assert SECRET not in server.log()
        assert "token=" not in server.log()


def ended_job(pair, status):
    server, receiver = pair
    server.clear()
    receiver.calls, receiver.status = [], status
    hook = {"webhook": f"http://{receiver.host}/done?token=1"}
    return server.stop(server.submit(quick() | {"job": hook}))["id"]


def settled(server, job_id):
    wait_until(lambda: server.job(job_id)["webhook"]["state"] != "pending", "the webhook")
    return server.job(job_id)["webhook"]


def test_a_webhook_is_signed_as_the_standard_says(pair):
    server, receiver = pair
    job_id = ended_job(pair, 200)
    assert settled(server, job_id) == {"state": "delivered", "attempts": 1}
    ((_, headers, body),) = receiver.calls
    message = Webhook(SECRET).verify(body, headers)
    assert (message["type"], message["data"]["id"]) == ("job.cancelled", job_id)


def test_a_redirect_is_not_followed_but_tried_again(pair):
    server, receiver = pair
    job_id = ended_job(pair, 307)
    wait_until(lambda: len(receiver.calls) >= 2, "a second try")
    receiver.status = 410
    assert settled(server, job_id)["state"] == "abandoned"
    assert {path for path, _, _ in receiver.calls} == {"/done?token=1"}


def test_the_next_try_waits_as_long_as_the_receiver_asks(pair):
    server, receiver = pair
    job_id, redis = ended_job(pair, 429), server.store().redis
    wait_until(lambda: redis.zscore(key("outbox"), job_id) / 1000 > time.time() + 7000, "the pause")
    assert len(receiver.calls) == 1


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("120", 120), (" 1.5 ", 1.5), ("9" * 400, 86_400), ("-5", 0), ("nan", 0), ("²", 0), ("", 0)],
)
def test_retry_after_is_read_as_receivers_write_it(header, seconds):
    assert asked_pause(header) == seconds


def test_retry_after_may_be_a_date():
    assert 500 < asked_pause(formatdate(time.time() + 600, usegmt=True)) <= 600
    assert asked_pause("Sun, 06 Nov 1994 08:49:37 GMT") == 0


def test_retries_survive_a_crash_of_everything(pair):
    server, receiver = pair
    retried = server.metric("batchwright_webhook_deliveries_total", outcome="retried")
    job_id = ended_job(pair, 500)
    wait_until(
        lambda: server.metric("batchwright_webhook_deliveries_total", outcome="retried") > retried,
        "a failed try",
    )
    kill(server.everything())
    receiver.status = 200
    server.start()
    assert settled(server, job_id)["state"] == "delivered"
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls}) == 1


def test_a_host_off_the_list_is_refused(pair):
    with receiving() as stranger:
        problem = quick() | {"job": {"webhook": f"http://{stranger.host}/"}}
        reply = pair[0].http.post("/v1/jobs", json=problem)
    assert (reply.status_code, reply.json()["errors"][0]["path"]) == (422, "/job/webhook")


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://ERP.example/done", True),
        ("https://mes.example:8443/done", True),
        ("https://mes.example/done", False),
        ("https://erp.example.other.example/", False),
        ("https://erp.example@other.example/", False),
        ("ftp://erp.example/", False),
        ("http://erp.example:99999/", False),
        ("http://[", False),
    ],
)
def test_the_list_is_matched_on_the_real_host(url, allowed):
    assert is_allowed(url, Settings(webhook_hosts=("erp.example", "mes.example:8443"))) is allowed


def test_tries_back_off_for_most_of_a_day():
    pauses = [pause_after(attempts, Settings()) for attempts in range(1, MAX_ATTEMPTS)]
    assert pauses[0] < pauses[1] < pauses[2] < 60
    assert 16 * 3600 < sum(pauses) < 20 * 3600
