"""Bad requests get a problem document that says where and what."""

import sys

import psutil
import pytest

from tests.server.excess import EXCESS
from tests.server.harness import descendants, quick

JSON = {"Content-Type": "application/json"}
NO_JOB = "0" * 32


def assert_refused(reply, status, words):
    assert reply.headers["Content-Type"] == "application/problem+json"
    body = reply.json()
    assert (reply.status_code, body["status"]) == (status, status), body
    assert all({"path", "code", "message"} <= error.keys() for error in body["errors"])
    assert words in body["detail"]


@pytest.fixture
def capped(server):
    """The API may take 1 GB of address space more than it has."""
    processes = descendants(server.processes("api")) if sys.platform == "linux" else []
    limits = [process.rlimit(psutil.RLIMIT_AS) for process in processes]
    for process, (_, hard) in zip(processes, limits, strict=True):
        process.rlimit(psutil.RLIMIT_AS, (process.memory_info().vms + 2**30, hard))
    yield server
    for process, limit in zip(processes, limits, strict=True):
        process.rlimit(psutil.RLIMIT_AS, limit)


@pytest.mark.parametrize("limit", EXCESS)
def test_a_request_past_a_limit_is_refused(capped, limit):
    body, status, words = EXCESS[limit]()
    assert_refused(capped.http.post("/v1/jobs", content=body, headers=JSON), status, words)
    assert capped.get("/v1/jobs").json()["jobs"] == []


def test_a_chunked_body_meets_the_same_limit(server):
    chunks = (b" " * 2**20 for _ in range(11))
    assert_refused(server.http.post("/v1/jobs", content=chunks, headers=JSON), 413, "10 MB")


@pytest.mark.parametrize(
    ("method", "path", "status", "words"),
    [
        ("GET", f"/v1/jobs/{NO_JOB}", 404, "kept 30 days"),
        ("GET", f"/v1/jobs/{NO_JOB}:log", 404, "no such job"),
        ("POST", f"/v1/jobs/{NO_JOB}/stop", 404, "no such job"),
        ("GET", "/v1/job", 404, "not found"),
        ("PUT", "/v1/jobs", 405, "not allowed"),
        ("GET", "/v1/jobs?state=done", 422, "finished"),
        ("GET", "/v1/jobs?cursor=x", 422, "next_cursor"),
        ("POST", "/v1/jobs?timelimit=5", 422, 'Did you mean "time_limit"?'),
        ("POST", "/v1/jobs?time_limit=-5", 422, "/options/time_limit"),
        ("POST", "/v1/jobs?time_limit=nan", 422, "time_limit"),
        ("POST", "/v1/jobs?framework=rtn&lazy=true", 422, "lazy"),
        ("POST", "/v1/validate?solver=cplex", 422, "highs"),
    ],
)
def test_a_bad_address_or_parameter(server, method, path, status, words):
    reply = server.http.request(method, path, json=quick() if method == "POST" else None)
    assert_refused(reply, status, words)


@pytest.mark.parametrize(
    ("body", "content_type", "status", "words"),
    [
        (b"", "application/json", 400, "empty"),
        (b'{"time": ', "application/json", 400, "line 1"),
        (b"[]", "application/json", 422, "object"),
        (b"<plant/>", "application/xml", 415, "JSON, YAML"),
        (b"--x--", "multipart/form-data; boundary=x", 400, "`file`"),
    ],
)
def test_a_bad_body(server, body, content_type, status, words):
    reply = server.http.post("/v1/jobs", content=body, headers={"Content-Type": content_type})
    assert_refused(reply, status, words)


def test_every_error_in_a_problem_comes_at_once(server):
    reply = server.http.post("/v1/jobs", json=quick() | {"objective": "joy", "unit": []})
    assert {error["path"] for error in reply.json()["errors"]} == {"/objective", "/unit"}


@pytest.mark.parametrize(("job", "path"), [(0, "/job"), ({"tags": ""}, "/job/tags")])
def test_the_query_hides_no_error_in_the_problem(server, job, path):
    reply = server.http.post("/v1/jobs?tag=night", json=quick() | {"job": job})
    assert_refused(reply, 422, path)


def test_webhooks_are_refused_until_the_operator_lists_a_host(server):
    problem = quick() | {"job": {"webhook": f"{server.url}/healthz"}}
    assert_refused(server.http.post("/v1/jobs", json=problem), 422, "BATCHWRIGHT_WEBHOOK_HOSTS")
