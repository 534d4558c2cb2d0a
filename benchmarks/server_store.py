"""What jobs cost the store, and whether it slows as it fills. Part of `benchmarks.server`."""

from __future__ import annotations

import os
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from batchwright.client import Client
from batchwright_server.jobs.model import Submission
from batchwright_server.jobs.records import Jobs
from tests.server.harness import Server, quick
from tests.support import instance

Row = tuple[str, str, str]
# Each of these may change the store, and so wait for its disk.
WRITES = ("evalsha", "lpush", "brpop")


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def median_ms(action: Callable[[], object]) -> float:
    return 1000 * statistics.median(timed(action) for _ in range(200))


def flush_ms(folder: Path) -> float:
    with (folder / "flushed").open("ab", buffering=0) as file:
        return median_ms(lambda: (file.write(bytes(500)), os.fsync(file.fileno())))


class Meter:
    """What the store has done since this was made, the API's share included."""

    def __init__(self, server: Server) -> None:
        self.store = server.store()
        self.write_ms = flush_ms(server.folder)
        self._before = self._read()

    def _read(self) -> list[float]:
        info = self.store.redis.info("all")
        writes = sum(info.get(f"cmdstat_{name}", {}).get("calls", 0) for name in WRITES)
        cpu_ms = 1000 * (info["used_cpu_sys"] + info["used_cpu_user"])
        return [time.perf_counter(), cpu_ms, writes, info["used_memory"] / 1024]

    def since(self) -> list[float]:
        return [now - before for now, before in zip(self._read(), self._before, strict=True)]

    def carries(self, workers: int, seconds: float, cpu_ms: float, writes: float) -> str:
        """The truth lies between the two, since writes that come together share a flush."""
        half = 500 * seconds * workers
        least, most = half / (cpu_ms + writes * self.write_ms), half / cpu_ms
        return (
            f"half busy at {least:.0f} workers with a flush for every write, {most:.0f} with none"
        )

    def of_small_jobs(self, jobs: int, workers: int) -> Iterator[Row]:
        seconds, cpu_ms, writes, kilobytes = self.since()
        yield "Store: one write, flushed to disk", f"{self.write_ms:.2f} ms", ""
        cost = (
            f"{cpu_ms / jobs:.1f} ms of CPU, {writes / jobs:.1f} writes, {kilobytes / jobs:.0f} kB"
        )
        yield "Store: one small job", cost, ""
        pace = f"Store: small jobs, each worker ending one every {workers * seconds / jobs:.2f} s"
        yield pace, self.carries(workers, seconds, cpu_ms, writes), ""


def long_solve(server: Server, time_limit: float) -> Iterator[Row]:
    problem = instance("scale/kondili-300-quality-tanks")
    with Client(server.url) as client:
        meter = Meter(server)
        client.wait(client.submit(problem, time_limit=time_limit, gap=0).id)
    seconds, cpu_ms, writes, kilobytes = meter.since()
    cost = f"{cpu_ms / seconds:.1f} ms of CPU and {writes / seconds:.1f} writes a second"
    yield "Store: one Kondili job of 300 periods", f"{cost}, {kilobytes:.0f} kB", ""
    yield "Store: such jobs", meter.carries(1, seconds, cpu_ms, writes), ""


def reads_by_size(folder: Path, most: int) -> Iterator[Row]:
    with Server(folder, workers=0) as server, Client(server.url) as client:
        jobs, figures = Jobs(server.store()), []
        submission = Submission(quick(), "small", 60, tags=("night",))

        def add(_: int) -> str:
            job_id: str = jobs.add(submission, most)[0]["id"]
            jobs.stop(job_id)
            return job_id

        oldest = add(0)
        for more in (most // 10 - 1, most - most // 10):
            with ThreadPoolExecutor(8) as pool:
                list(pool.map(add, range(more)))
            figures.append(
                (
                    median_ms(lambda: client.job(oldest)),
                    median_ms(lambda: server.get("/v1/jobs", tag="night", state="cancelled")),
                )
            )
    for what, few, many in zip(("Getting a job", "Listing 50 jobs"), *figures, strict=True):
        sizes = f"{most // 10:,} and {most:,} stored"
        yield f"{what}, {sizes}", f"{few:.1f} ms and {many:.1f} ms", "as quick"
