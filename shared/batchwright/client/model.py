"""What a server answers."""

from __future__ import annotations

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

JSON = dict[str, Any]
FINAL_STATES = ("finished", "failed", "cancelled")


class ServerError(Exception):
    """A request did not succeed."""


class Unreachable(ServerError):
    """No usable answer came, though the client kept trying."""


class Refused(ServerError):
    """The server said no. Each of `errors` has a `path`, a `code` and a `message`."""

    def __init__(self, status: int, errors: list[JSON]) -> None:
        self.status = status
        self.errors = errors
        super().__init__(status, errors)

    def __str__(self) -> str:
        parts = ("place", "path", "message")
        return "\n".join(
            ": ".join(error[part] for part in parts if error.get(part)) for error in self.errors
        )


@dataclass(frozen=True)
class Job:
    """A job as the server last described it: its state, its times and its latest figures."""

    id: str
    name: str | None
    state: str
    attempts: int
    priority: str
    tags: list[str]
    owner: str | None
    parent: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    seconds: float
    status: str | None
    objective: float | None
    bound: float | None
    gap: float | None
    stopped_by: str | None
    result_version: int  # 0 while there is no result
    error: str | None
    warnings: list[JSON]  # about the problem; only in the job that `submit` or `replan` returns
    order_import: JSON | None = None  # how its orders were read from a table; likewise

    @property
    def ended(self) -> bool:
        return self.state in FINAL_STATES


def read_job(document: JSON) -> Job:
    """The job in a reply. Fields that a newer server has added are passed over."""
    document = {"warnings": [], "order_import": None, **document}
    values = {each.name: document[each.name] for each in fields(Job)}
    for name in ("created_at", "started_at", "finished_at"):
        values[name] = values[name] and datetime.fromisoformat(values[name])
    return Job(**values)


@dataclass(frozen=True)
class Event:
    """One event of a job. `kind` is "state" or "progress", and `data` has its latest figures."""

    id: int
    kind: str
    data: JSON
