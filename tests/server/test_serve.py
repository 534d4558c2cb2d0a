"""`batchwright serve` from start to stop."""

import re
import shutil
import signal

import pytest

from batchwright.client import Client
from batchwright_cli.demo import post_once
from batchwright_server.jobs.records import Jobs
from batchwright_server.jobs.store import Store
from batchwright_server.settings import Settings
from batchwright_server.stack.supervisor import share_cores
from tests.server.harness import Server, alive, kill, quick, run, wait_until


def test_the_demo_prints_schedules_serves_on_and_leaves_nothing(tmp_path):
    with Server(tmp_path, flags=["--demo"]) as server:
        wait_until(lambda: "Ctrl-C stops the server" in server.log(), "the demo")
        paint, kondili, example = server.get("/v1/jobs", tag="demo").json()["jobs"]
        assert (example["objective"], example["status"]) == (400, "optimal")
        solve = server.result(example["id"])["solve"]
        assert (solve["solver"], solve["lazy_rows"] > 0) == ("cbc", True)
        assert "--search exact --solver cbc --lazy --time-limit 15" in server.log()
        assert "Paint factory" in paint["name"]
        assert paint["objective"] > 300_000
        assert len(server.result(paint["id"])["orders"]) == 58
        assert "Kondili" in kondili["name"]
        assert server.result(kondili["id"])["batches"][0]["task"] in server.log()
        urls = re.findall(r"http://\S+", server.log())
        assert {f"{server.url}{path}" for path in ("/", "/docs", "/metrics")} <= set(urls)
        assert all(server.http.get(url).is_success for url in urls)

        running, everything = server.solving(), server.everything()
        server.supervisor.send_signal(signal.SIGINT)
        assert server.supervisor.wait(60) == 0
        assert not any(map(alive, everything))

        server.settings["workers"], seen = 0, len(server.log())
        server.start()
        wait_until(lambda: "Ctrl-C stops the server" in server.log()[seen:], "the second demo")
        assert server.get("/v1/jobs", tag="demo").json()["jobs"] == [paint, kondili, example]
        assert "Optimal: production 400" in server.log()[seen:]
        assert f"{kondili['id']}/gantt.svg" in server.log()[seen:]
        assert server.job(example["id"]) == example
        assert server.job(running["id"])["state"] == "queued"
        assert server.result(running["id"])["objective"] >= running["objective"]
        assert '"level": "error"' not in server.log()


def test_the_demo_posts_again_what_was_cancelled(tmp_path):
    with Server(tmp_path, workers=0) as server, Client(server.url) as client:
        cancelled = client.stop(post_once(client, quick(), {}).id)
        assert (
            post_once(client, quick(), {}).id == post_once(client, quick(), {}).id != cancelled.id
        )


def test_a_killed_supervisor_takes_its_children_along_and_retention_holds(tmp_path):
    with Server(tmp_path, workers=0, retention_days=1e-6, lease_seconds=1) as server:
        ended, waiting = server.submit(quick()), server.submit(quick())
        server.http.post(f"/v1/jobs/{ended}/stop")
        wait_until(lambda: server.http.get(f"/v1/jobs/{ended}").status_code == 404, "retention")
        assert server.job(waiting)["state"] == "queued"

        everything = server.everything()
        kill([server.supervisor])
        wait_until(lambda: not any(map(alive, everything)), "the children to end")


def test_a_snapshot_in_an_empty_folder_restores_the_jobs(server, tmp_path):
    job = server.wait(server.submit(quick()))
    server.store().redis.save()
    (tmp_path / "data").mkdir()
    shutil.copy(server.settings["data_dir"] / "dump.rdb", tmp_path / "data")
    with Server(tmp_path, workers=0) as restored:
        assert restored.job(job["id"]) == job
        assert restored.result(job["id"]) == server.result(job["id"])


def test_serve_uses_an_outside_store_when_given_one(store_url, tmp_path):
    with Server(tmp_path, workers=0, redis_url=store_url) as server:
        job_id = server.submit(quick())
        assert Jobs(Store(Settings(redis_url=store_url))).get(job_id)["state"] == "queued"
        assert not server.settings["data_dir"].exists()


def test_a_taken_port_or_folder_is_said_plainly(server, tmp_path):
    port, folder = server.settings["port"], server.settings["data_dir"]
    for flags, words in (
        (("--port", port, "--data-dir", tmp_path), f"Port {port} on 127.0.0.1 is taken."),
        (("--port", 0, "--data-dir", folder), "is taken by another `batchwright serve`"),
    ):
        done = run("serve", *flags)
        assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
        assert words in done.stderr
    assert server.store().redis.ping()


def test_a_service_alone_asks_for_its_store():
    done = run("worker")
    assert done.returncode == 2
    assert "Set BATCHWRIGHT_REDIS_URL" in done.stderr


@pytest.mark.parametrize(
    ("cores", "settings", "shares"),
    [
        (1, {}, (1, 1)),
        (2, {}, (2, 1)),
        (16, {}, (8, 2)),
        (2, {"workers": 1}, (1, 2)),
        (8, {"workers": 3}, (3, 2)),
        (8, {"threads": 4}, (2, 4)),
    ],
)
def test_the_workers_share_the_cores(cores, settings, shares):
    assert share_cores(cores, Settings(**settings)) == shares
