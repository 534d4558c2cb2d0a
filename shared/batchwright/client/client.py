"""The client's methods, one for each thing that can be done with a job."""

from __future__ import annotations

import json
import os
import time
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from datetime import datetime, timedelta
from typing import Any, Self
from urllib.parse import quote

import httpx

from batchwright.client.bodies import (
    AnyActuals,
    AnyProblem,
    OrdersFile,
    Rows,
    plan_on_body,
    problem_body,
)
from batchwright.client.model import FINAL_STATES, JSON, Event, Job, Refused, read_job
from batchwright.client.transport import Transport


class Client:
    """Talks to a server, trying again for `patience` seconds while it is away or busy.

    The URL and key default to BATCHWRIGHT_URL and BATCHWRIGHT_API_KEY.
    Raises `Refused` when the server says no, and `Unreachable` when patience runs out.
    """

    def __init__(
        self, url: str | None = None, key: str | None = None, patience: float = 60
    ) -> None:
        url = url or os.environ.get("BATCHWRIGHT_URL") or "http://127.0.0.1:8000"
        key = key or os.environ.get("BATCHWRIGHT_API_KEY", "")
        self._transport = Transport(url.strip(), key.strip(), patience)
        self._send = self._transport.send

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.http.close()

    def submit(
        self,
        problem: AnyProblem,
        *,
        orders: OrdersFile = None,
        idempotency_key: str | None = None,
        priority: str | None = None,
        tags: Sequence[str] = (),
        **options: Any,
    ) -> Job:
        """Send a `Problem`, a document or the file at a path. A retry never makes a second job.

        `orders` is the path of a file whose orders replace the problem's.
        """
        query = {"priority": priority, "tag": list(tags), **options}
        return self._create("/v1/jobs", query, idempotency_key, **problem_body(problem, orders))

    def replan(
        self,
        job_id: str,
        now: float | str | datetime | timedelta,
        *,
        problem: AnyProblem | None = None,
        orders: OrdersFile = None,
        move_cost: float = 0,
        actuals: AnyActuals = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """A new job from this one's schedule. `problem` replaces the job's own, whole.

        `orders` is the path of a file whose orders replace those of `problem`, which it needs.
        """
        if orders is not None and problem is None:
            raise ValueError("Give the plant as `problem` too: `orders` replaces its orders.")
        body = plan_on_body(problem, actuals, orders, now=now, move_cost=move_cost)
        return self._create(route(job_id, "/replan"), options, idempotency_key, **body)

    def roll(
        self,
        job_id: str,
        now: float | str | datetime | timedelta,
        *,
        actuals: AnyActuals = None,
        orders: Rows | OrdersFile = None,
        receipts: Rows | None = None,
        downtime: Rows | None = None,
        horizon: float | str | datetime | timedelta | None = None,
        problem: AnyProblem | None = None,
        move_cost: float = 0,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """A new job whose time 0 is `now`, with the plant as this job's schedule leaves it.

        `actuals` and `orders`, which are all that are open, may each be the path of a file.
        """
        lists = {"receipts": receipts, "downtime": downtime}
        body = plan_on_body(
            problem, actuals, orders, now=now, move_cost=move_cost, horizon=horizon, **lists
        )
        return self._create(route(job_id, "/roll"), options, idempotency_key, **body)

    def _create(self, path: str, query: JSON, idempotency_key: str | None, **body: Any) -> Job:
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        return read_job(
            self._send("POST", path, params=given(query), headers=headers, **body).json()
        )

    def job(self, job_id: str) -> Job:
        return read_job(self._send("GET", route(job_id)).json())

    def jobs(self, state: str | None = None, tag: str | None = None) -> Iterator[Job]:
        """Every matching job, newest first, fetched a page at a time."""
        query = given({"state": state, "tag": tag, "limit": 200})
        while True:
            page = self._send("GET", "/v1/jobs", params=query).json()
            yield from map(read_job, page["jobs"])
            if not page["next_cursor"]:
                return
            query["cursor"] = page["next_cursor"]

    def wait(self, job_id: str, timeout: float | None = None) -> Job:
        """Wait for the job to end, and return it. Raises `TimeoutError`."""
        began = time.monotonic()
        for _ in self._follow(job_id, after=0):
            if timeout is not None and time.monotonic() - began > timeout:
                break
        if not (job := self.job(job_id)).ended:
            raise TimeoutError(f"Job {job_id} is still {job.state} after {timeout} seconds.")
        return job

    def events(self, job_id: str, after: int = 0) -> Iterator[Event]:
        """The job's events up to its final state, each once, across broken connections."""
        return (event for event in self._follow(job_id, after) if event)

    def _follow(self, job_id: str, after: int) -> Iterator[Event | None]:
        """Yield the job's events, and None for each keep-alive."""
        while True:
            headers = {"Last-Event-ID": str(after)}
            reply = self._send("GET", route(job_id, "/events"), stream=True, headers=headers)
            with closing(reply), suppress(httpx.TransportError):
                if reply.status_code == httpx.codes.NO_CONTENT:
                    return
                for event in read_events(reply.iter_lines()):
                    yield event
                    if event and event.data["state"] in FINAL_STATES:
                        return
                    after = event.id if event else after
            time.sleep(1)

    def result(self, job_id: str) -> JSON:
        """The result, or while the job runs the best so far."""
        result: JSON = self._send("GET", route(job_id, "/result")).json()
        return result

    def download(self, job_id: str, format: str) -> bytes:
        """The result as a json, csv, xlsx, xml, svg or html file."""
        return self._send("GET", route(job_id, "/result"), params={"format": format}).content

    def stop(self, job_id: str) -> Job:
        return read_job(self._send("POST", route(job_id, "/stop")).json())

    def delete(self, job_id: str) -> None:
        """Stop a job and remove it. One that is gone already is no error, so a retry is safe."""
        try:
            self._send("DELETE", route(job_id))
        except Refused as refusal:
            if refusal.status != httpx.codes.NOT_FOUND:
                raise


def route(job_id: str, rest: str = "") -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}{rest}"


def given(query: JSON) -> JSON:
    return {name: value for name, value in query.items() if value is not None}


def read_events(lines: Iterable[str]) -> Iterator[Event | None]:
    block: dict[str, str] = {}
    for line in lines:
        if line:
            name, _, value = line.partition(": ")
            block[name] = value
            continue
        has_data = "data" in block
        yield (
            Event(int(block["id"]), block["event"], json.loads(block["data"])) if has_data else None
        )
        block = {}
