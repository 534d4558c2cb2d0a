"""A job's life over HTTP."""

import json

import pytest

from batchwright_server.jobs.records import Jobs
from tests.server.harness import impossible, quick, wait_until
from tests.support import instance


def test_a_posted_problem_is_solved(server):
    reply = server.http.post("/v1/jobs", json=quick(), params={"time_limit": 50})
    assert reply.status_code == 202
    job = server.wait(reply.json()["id"])
    assert server.get(reply.headers["Location"]).json() == job
    assert (job["state"], job["status"], job["attempts"]) == ("finished", "optimal", 1)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    result = server.result(job["id"])
    assert (result["objective"], result["stopped_by"]) == (400, "proof")
    sent = server.get(f"/v1/jobs/{job['id']}/problem").json()
    assert sent == quick() | {"options": {"time_limit": 50}}
    assert "Attempt 1" in server.get(f"/v1/jobs/{job['id']}/log").text


def test_an_infeasible_problem_is_finished_and_says_why(server):
    job = server.wait(server.submit(impossible()))
    assert (job["state"], job["status"], job["error"]) == ("finished", "infeasible", None)
    assert server.result(job["id"])["conflicts"][0]["path"].startswith("/orders/0")
    assert server.http.post(f"/v1/jobs/{job['id']}/replan", json={"now": 1}).status_code == 409


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_gap_moves_on_metrics_and_a_stop_keeps_a_valid_schedule(server, solver):
    job_id = server.solving(solver=solver)["id"]
    server.wait_for(job_id, lambda job: job["gap"])

    def gap():
        return server.metric("batchwright_solve_gap_ratio", job_id=job_id, problem="endless")

    gaps = [event.data["gap"] for event in Jobs(server.store()).events(job_id, 0)]
    first = next(each for each in gaps if each is not None)
    wait_until(lambda: gap() != first, "the gap to move")
    assert server.metric("batchwright_jobs", state="running") == 1
    assert server.result(job_id)["stopped_by"] is None

    job, result = server.stop(job_id), server.result(job_id)
    assert (job["state"], result["stopped_by"]) == ("finished", "user")
    assert result["solve"]["solver"] == solver
    assert server.metric("batchwright_solve_incumbent", job_id=job_id) == result["objective"]
    assert server.metric("batchwright_solve_bound", job_id=job_id) == result["bound"]
    problem = server.get(f"/v1/jobs/{job_id}/problem").json()
    verdict = server.http.post("/v1/check", json={"problem": problem, "result": result}).json()
    assert verdict["valid"]
    assert verdict["objective"] == pytest.approx(result["objective"])


def test_the_queue_goes_by_priority_and_a_queued_job_is_cancelled(server):
    running = server.solving()["id"]
    waiting = {name: server.submit(quick(), priority=name) for name in ("low", "normal", "high")}
    unwanted = server.submit(quick(), priority="high")
    assert server.http.get(f"/v1/jobs/{unwanted}/result").status_code == 409
    assert server.stop(unwanted)["state"] == "cancelled"

    assert server.http.delete(f"/v1/jobs/{running}").status_code == 204
    assert server.http.get(f"/v1/jobs/{running}").status_code == 404
    started = {name: server.wait(job_id)["started_at"] for name, job_id in waiting.items()}
    assert sorted(started, key=started.get) == ["high", "normal", "low"]
    assert server.job(unwanted)["attempts"] == 0


def test_an_idempotency_key_gives_the_same_job_or_a_refusal(server):
    def post(body, **query):
        headers = {"Idempotency-Key": "night-1", "Content-Type": "application/json"}
        return server.http.post("/v1/jobs", content=body, params=query, headers=headers)

    first, again = post(json.dumps(quick())), post(json.dumps(quick(), indent=2, sort_keys=True))
    assert (again.status_code, again.json()["id"]) == (202, first.json()["id"])
    other = json.dumps(instance("paper/example1-cleaning"))
    for refused in (post(other), post(json.dumps(quick()), seed=1)):
        assert refused.status_code == 422
        assert refused.json()["errors"][0]["code"] == "idempotency_key_reused"
    assert len(server.get("/v1/jobs").json()["jobs"]) == 1


def test_pages_hold_still_while_jobs_come_and_go(server):
    server.solving()
    added = [server.submit(quick(), tag=["night", f"line {n % 2}"]) for n in range(7)]
    page = server.get("/v1/jobs", tag="night", limit=3).json()
    seen = [job["id"] for job in page["jobs"]]
    server.submit(quick(), tag="night")
    server.http.delete(f"/v1/jobs/{seen[-1]}")
    while page["next_cursor"]:
        page = server.get("/v1/jobs", tag="night", limit=3, cursor=page["next_cursor"]).json()
        seen += [job["id"] for job in page["jobs"]]
    assert seen == added[::-1]

    server.stop(added[1])
    found = server.get("/v1/jobs", tag="line 1", state="queued").json()["jobs"]
    assert [job["id"] for job in found] == [added[5], added[3]]


def test_a_full_queue_says_when_to_come_back(server):
    server.solving()
    for _ in range(server.settings["max_queue"]):
        server.submit(quick())
    reply = server.http.post("/v1/jobs", json=quick())
    assert (reply.status_code, reply.headers["Retry-After"]) == (429, "5")


def test_a_job_gets_no_more_than_its_workers_cores(server):
    job = server.wait(server.submit(quick(), threads=8))
    assert "threads 1" in server.get(f"/v1/jobs/{job['id']}/log").text


def test_a_replan_keeps_the_past(server):
    old = server.wait(server.submit(quick(), tag="week 3"))["id"]
    longer = quick()
    longer["time"]["horizon"] += 2
    body = {"now": 2, "problem": longer, "move_cost": 1}
    reply = server.http.post(f"/v1/jobs/{old}/replan", json=body)
    assert (reply.status_code, reply.json()["parent"]) == (202, old)
    new = server.wait(reply.json()["id"])["id"]

    def past(job_id):
        return [batch for batch in server.result(job_id)["batches"] if batch["start"] < 2]

    assert past(old)
    assert [(b["task"], b["start"], b["size"]) for b in past(new)] == [
        (b["task"], b["start"], b["size"]) for b in past(old)
    ]
    assert server.job(new)["objective"] > server.job(old)["objective"]


@pytest.mark.parametrize(
    ("body", "path"),
    [
        ({}, "/now"),
        ({"now": "soon"}, "/now"),
        ({"now": 1, "movecost": 1}, "/movecost"),
        ({"now": 1, "move_cost": -1}, "/move_cost"),
        ({"now": 1, "problem": quick() | {"objective": "joy"}}, "/problem/objective"),
    ],
)
def test_a_bad_replan_names_its_place_in_the_body(server, body, path):
    old = server.wait(server.submit(quick()))["id"]
    reply = server.http.post(f"/v1/jobs/{old}/replan", json=body)
    assert (reply.status_code, reply.json()["errors"][0]["path"]) == (422, path)


def test_log_lines_are_json_and_carry_the_jobs_id(server):
    job_id = server.wait(server.submit(quick()))["id"]
    wait_until(lambda: f'finished", "job_id": "{job_id}' in server.log(), "the last line")
    lines = [json.loads(line) for line in server.log().splitlines() if job_id in line]
    assert {line["message"] for line in lines if line["job_id"] == job_id} == {
        "accepted",
        "attempt 1 starts",
        "attempt 1 ends; the job is finished",
    }
