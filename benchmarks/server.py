"""The server under load, on loopback: `python -m benchmarks.server`."""

from __future__ import annotations

import argparse
import logging
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import batchwright
from batchwright.client import Client
from benchmarks.server_store import Meter, Row, long_solve, reads_by_size, timed
from tests.server.excess import EXCESS
from tests.server.harness import Server, quick, wait_until
from tests.support import answers, instance

SMALL = {name: each["objective"] for name, each in answers("paper").items() if "example1" in name}


def small_jobs(count: int) -> list[str]:
    return [list(SMALL)[number % len(SMALL)] for number in range(count)]


def solve_here(name: str) -> Any:
    return batchwright.solve(instance(name), threads=1).objective


def plain_seconds(names: list[str]) -> float:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        list(pool.map(solve_here, names[:4]))
        return timed(lambda: list(pool.map(solve_here, names)))


def solve_there(client: Client, names: list[str]) -> list[str]:
    jobs = [client.submit(instance(name)).id for name in names]
    for job_id in reversed(jobs[-4:]):
        client.wait(job_id, timeout=900)
    wait_until(lambda: not next(client.jobs("queued"), next(client.jobs("running"), None)), "all")
    return jobs


def without_faults(folder: Path, count: int, long_seconds: float) -> Iterator[Row]:
    names = small_jobs(count)
    plain = plain_seconds(names)
    with Server(folder, workers=2, api_processes=2) as server, Client(server.url) as client:
        solve_there(client, names[:6])
        meter = Meter(server)
        served = timed(lambda: solve_there(client, names))
        yield (
            f"{count} small jobs, two workers against two plain processes",
            f"{served:.1f} s against {plain:.1f} s: {served / plain:.2f} times",
            "at most 1.5",
        )
        store_rows = list(meter.of_small_jobs(count, workers=2))
        trips = []
        for _ in range(15):
            time.sleep(0.5)
            trips.append(timed(lambda: client.result(client.wait(client.submit(quick()).id).id)))
        yield (
            "Example 1 from POST to result",
            f"median {statistics.median(trips):.2f} s, slowest of 15 {max(trips):.2f} s",
            "under 1 s",
        )
        yield slowest_refusal(server)
        yield from store_rows
        yield from long_solve(server, long_seconds)


def slowest_refusal(server: Server) -> Row:
    seconds = {}
    for limit, make in EXCESS.items():
        body, status, _ = make()
        reply = server.http.post("/v1/jobs", content=body)
        assert reply.status_code == status, reply.text
        seconds[limit] = reply.elapsed.total_seconds()
    slowest = max(seconds, key=seconds.__getitem__)
    measured = f"{seconds[slowest]:.2f} s ({slowest})"
    return f"Slowest refusal of {len(seconds)} requests past a limit", measured, "under 1 s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500, help="small jobs in each run")
    parser.add_argument("--stored", type=int, default=10_000, help="jobs in the full store")
    parser.add_argument("--long", type=float, default=20, help="seconds of the long solve")
    given = parser.parse_args()
    Server.echo = False
    logging.getLogger("batchwright.client").setLevel(logging.ERROR)
    print("| what | measured | target |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (
            without_faults(Path(folder, "calm"), given.jobs, given.long),
            reads_by_size(Path(folder, "full"), given.stored),
        ):
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
