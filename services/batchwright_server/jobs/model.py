"""A job as the store holds it and as clients see it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

JSON = dict[str, Any]
STATES = ("queued", "running", "finished", "failed", "cancelled")
FINAL_STATES = STATES[2:]
PRIORITIES = ("high", "normal", "low")


@dataclass(frozen=True)
class Submission:
    """An admitted problem, with all that its job is made from."""

    document: JSON
    name: str | None
    time_limit: float
    priority: str = "normal"
    tags: tuple[str, ...] = ()
    webhook: str | None = None
    owner: str | None = None
    parent: str | None = None
    file_warnings: tuple[JSON, ...] = ()
    order_import: JSON | None = None  # how its orders were read from a file


def number(record: Mapping[str, str], name: str) -> float | None:
    return float(record[name]) if record.get(name) else None


def instant(record: Mapping[str, str], name: str) -> str | None:
    if not record.get(name):
        return None
    moment = datetime.fromtimestamp(int(record[name]) / 1000, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def progress_document(job_id: str, record: Mapping[str, str]) -> JSON:
    """The part of a job that changes as it runs, which is also the data of an event."""
    return {
        "id": job_id,
        "state": record["state"],
        "attempts": int(record["attempts"]),
        "seconds": float(record["seconds"]),
        "status": record.get("status") or None,
        **{name: number(record, name) for name in ("objective", "bound", "gap")},
        "result_version": int(record["result_version"]),
    }


def job_document(job_id: str, record: Mapping[str, str]) -> JSON:
    webhook = None
    if "webhook_url" in record:
        webhook = {"state": record["webhook_state"], "attempts": int(record["webhook_attempts"])}
    return {
        **progress_document(job_id, record),
        **json.loads(record["about"]),
        "tags": json.loads(record["tags"]),
        **{name: instant(record, name) for name in ("created_at", "started_at", "finished_at")},
        "stopped_by": record.get("stopped_by") or None,
        "stopping": "stop" in record and record["state"] == "running",
        "error": record.get("error"),
        "webhook": webhook,
    }
