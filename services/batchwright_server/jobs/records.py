"""What the API does with jobs: add, find, stop and remove them."""

from __future__ import annotations

import hashlib
import json
import uuid
from dataclasses import dataclass

from batchwright_server.jobs.layout import key
from batchwright_server.jobs.model import (
    JSON,
    PRIORITIES,
    Submission,
    job_document,
    progress_document,
)
from batchwright_server.jobs.store import Store, decoded, pack, unpack


class QueueFull(Exception):
    """The queue holds as many jobs as it may."""


class QueueFullForKey(QueueFull):
    """The queue holds as many jobs of this API key as it may."""


class KeyReused(Exception):
    """The idempotency key came before with another request."""


@dataclass(frozen=True)
class StoredEvent:
    """One entry in a job's stream of events."""

    number: int
    kind: str
    data: JSON


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def as_requested(replan: JSON) -> JSON:
    """A replan's document without the old schedule, which the server put into it."""
    return replan | {"replan": replan["replan"] | {"schedule": None}}


class Jobs:
    """The jobs in a store, as the API sees them."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def add(
        self,
        new: Submission,
        max_queue: int,
        idempotency_key: str | None = None,
        max_per_key: int | None = None,
    ) -> tuple[JSON, bool]:
        """The job, and whether this call made it."""
        about = ("name", "priority", "owner", "parent", "time_limit")
        once = {}
        if idempotency_key:
            once["idempotency"] = key("idempotency", fingerprint(new.owner, idempotency_key))
            once["fingerprint"] = fingerprint(new.document, new.parent)
        # Workers of format 1 fail on any other key beside these two.
        kept = ("document", "file_warnings")
        read = {"order_import": json.dumps(new.order_import)} if new.order_import else {}
        outcome, *found = self.store.run(
            "submit",
            pack({name: getattr(new, name) for name in kept}),
            id=uuid.uuid4().hex,
            about=json.dumps({name: getattr(new, name) for name in about}),
            tags=json.dumps(new.tags),
            priority=PRIORITIES.index(new.priority),
            webhook=new.webhook,
            max_queue=max_queue,
            max_per_key=max_per_key if new.owner else None,
            **once,
            **read,
        )
        if outcome == b"full":
            raise QueueFull
        if outcome == b"full_for_key":
            raise QueueFullForKey
        job = job_document(found[0].decode(), decoded(found[1]))
        if outcome == b"mismatch" and not self._is_same_replan(new, job):
            raise KeyReused
        return job, outcome == b"created"

    def _is_same_replan(self, new: Submission, job: JSON) -> bool:
        """A parent that still runs may have found a better schedule since the first request."""
        earlier = self.problem(job["id"]) if new.parent and new.parent == job["parent"] else None
        return earlier is not None and as_requested(earlier) == as_requested(new.document)

    def get(self, job_id: str) -> JSON | None:
        record = self.store.redis.hgetall(key("job", job_id))
        return job_document(job_id, decoded(record)) if record else None

    def page(
        self,
        limit: int,
        state: str | None = None,
        tag: str | None = None,
        before: int | None = None,
    ) -> tuple[list[JSON], int | None]:
        """Jobs, newest first, and the `before` of the next page if there is one."""
        index = key("index", state or "all", *([tag] if tag else []))
        newest = "+inf" if before is None else f"({before}"
        found = self.store.redis.zrevrangebyscore(index, newest, 0, 0, limit + 1, withscores=True)
        records = self.store.records([job_id for job_id, _ in found[:limit]])
        jobs = [job_document(*item) for item in records.items()]
        more = int(found[limit - 1][1]) if len(found) > limit else None
        return [job for job in jobs if state in (None, job["state"])], more

    def problem(self, job_id: str) -> JSON | None:
        data = self.store.redis.get(key("job", job_id, "problem"))
        return unpack(data)["document"] if data else None

    def packed_size(self, job_id: str) -> int:
        """The bytes of a job's problem and result, as they are stored."""
        sizes = self.store.redis.pipeline(transaction=False)
        for part in ("problem", "result"):
            sizes.strlen(key("job", job_id, part))
        return int(sum(sizes.execute()))

    def order_import(self, job_id: str) -> JSON | None:
        data = self.store.redis.get(key("job", job_id, "order_import"))
        return json.loads(data) if data else None

    def result(self, job: JSON) -> JSON | None:
        data = self.store.redis.get(key("job", job["id"], "result"))
        if not data:
            return None
        result: JSON = unpack(data)
        if result["stopped_by"] is None and result["objective"] == job["objective"]:
            # A schedule is not stored again when only its bound moves: the job has the latest.
            result.update({name: job[name] for name in ("status", "bound", "gap", "stopped_by")})
        return result

    def log(self, job_id: str) -> bytes:
        lines = self.store.redis.lrange(key("job", job_id, "log"), 0, -1)
        return b"".join(line + b"\n" for line in lines)

    def events(self, job_id: str, after: int, wait: float = 0) -> list[StoredEvent]:
        """The events after a number; if there are none yet, wait so many seconds for one."""
        streams = self.store.redis.xread(
            {key("job", job_id, "events"): f"{after}-0"}, block=round(wait * 1000) or None
        )
        records = [(entry, decoded(fields)) for _, entries in streams for entry, fields in entries]
        return [
            StoredEvent(
                int(entry.split(b"-")[0]), record["kind"], progress_document(job_id, record)
            )
            for entry, record in records
        ]

    def stop(self, job_id: str) -> None:
        self.store.run("stop", id=job_id)

    def delete(self, job_id: str) -> None:
        self.store.run("delete", id=job_id)
