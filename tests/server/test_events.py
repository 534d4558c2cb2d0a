"""Server-sent events."""

from contextlib import ExitStack

from batchwright.client import Client
from batchwright_server.api_service import REQUEST_THREADS
from tests.server.harness import quick, wait_until


def test_events_resume_after_the_last_one_seen(server):
    job_id = server.wait(server.submit(quick()))["id"]
    events = server.events(job_id)
    assert [event.id for event in events] == list(range(1, len(events) + 1))
    states = [event.data["state"] for event in events if event.kind == "state"]
    assert states == ["queued", "running", "finished"]
    assert events[-1].data["objective"] == 400

    assert server.events(job_id, after=2) == events[2:]
    last = {"Last-Event-ID": str(events[-1].id)}
    assert server.http.get(f"/v1/jobs/{job_id}/events", headers=last).status_code == 204


def test_a_stream_follows_a_job_to_its_end(server):
    job_id, seen = server.solving()["id"], []
    with Client(server.url) as client:
        for event in client.events(job_id):
            if not seen:
                client.stop(job_id)
            seen.append(event)
    assert "progress" in {event.kind for event in seen}
    assert seen == server.events(job_id)


def test_a_stream_ends_when_its_job_is_deleted(server):
    job_id = server.solving()["id"]
    with server.http.stream("GET", f"/v1/jobs/{job_id}/events") as stream:
        server.http.delete(f"/v1/jobs/{job_id}")
        assert b"running" in stream.read()


def test_open_streams_cannot_starve_the_api(server):
    server.solving()
    path = f"/v1/jobs/{server.submit(quick())}/events"
    with ExitStack() as streams:
        for _ in range(2 * REQUEST_THREADS):
            assert streams.enter_context(server.http.stream("GET", path)).status_code == 200
        assert server.get("/v1/jobs").json()["jobs"]
        # One past the limit gets what has happened so far, and is told when to come back.
        assert server.get(path).text.startswith("retry: 1000\n\nid: 1\n")

    def stays_open():
        with server.http.stream("GET", path) as stream:
            return ":" in stream.iter_lines()

    wait_until(stays_open, "the closed streams to free their places")
