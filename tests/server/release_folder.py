"""Write this release's data folder for test_upgrade.py: a job in every state, then a power cut."""

import json
import tarfile
import tempfile
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from batchwright_server.jobs.records import Jobs
from batchwright_server.keys import digest
from tests.server.harness import Server, endless, impossible, kill, quick, wait_until

ARCHIVES = Path(__file__).parent / "data"
KEY = "bw_for-tests-only"
SETTINGS = {"api_keys": f"erp:write:{digest(KEY)}", "retention_days": 100_000}


def post(server, name, problem=None, **query):
    reply = server.http.post(
        "/v1/jobs",
        json=(problem or quick()) | {"name": name},
        params={"tag": "night", **query},
        headers={"Idempotency-Key": name},
    )
    return reply.json()["id"]


def record(server):
    """All that the server tells of its jobs."""

    def parts(job):
        path = f"/v1/jobs/{job['id']}"
        return {
            "job": job,
            "problem": server.get(f"{path}/problem").json(),
            "result": server.result(job["id"]) if job["result_version"] else None,
            "log": server.get(f"{path}/log").text,
            "events": [asdict(event) for event in Jobs(server.store()).events(job["id"], 0)],
        }

    return [parts(job) for job in server.get("/v1/jobs").json()["jobs"]]


def fill(server):
    finished = server.wait(post(server, "finished"))["id"]
    body = {"now": 2, "problem": quick() | {"name": "replanned"}}
    server.wait(server.http.post(f"/v1/jobs/{finished}/replan", json=body).json()["id"])
    server.wait(post(server, "infeasible", impossible()))
    server.wait(post(server, "failed", endless(), memory_limit=30))
    # The store's files then hold both of their forms: a snapshot, and the writes since.
    server.store().redis.bgrewriteaof()
    wait_until(lambda: not server.store().redis.info()["aof_rewrite_in_progress"], "the rewrite")
    server.wait_for(post(server, "running", endless()), lambda job: job["result_version"])
    server.stop(post(server, "cancelled"))
    post(server, "queued", priority="high")


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Server(folder, KEY, lease_seconds=60, **SETTINGS) as server:
            fill(server)
            server.supervisor.suspend()
            kill([*server.processes("worker"), *server.solvers()])
            (folder / "served.json").write_text(json.dumps(record(server)))
        with tarfile.open(ARCHIVES / f"{version('batchwright')}.tar.gz", "x:gz") as archive:
            for part in ("data/appendonlydir", "served.json"):
                archive.add(folder / part, part, filter=anonymous)


if __name__ == "__main__":
    main()
