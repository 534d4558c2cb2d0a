"""A problem as a request's body, from whatever the caller has at hand."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Protocol

import isodate

from batchwright.client.model import JSON


class Loaded(Protocol):
    """A `Problem`, as `batchwright.load` gives it."""

    @property
    def document(self) -> JSON: ...


AnyProblem = Loaded | Mapping[str, Any] | str | os.PathLike[str]
OrdersFile = str | os.PathLike[str] | None


def problem_body(problem: AnyProblem, orders: OrdersFile = None) -> JSON:
    beside = {} if orders is None else {"orders": upload(orders)}
    if isinstance(problem, str | os.PathLike):
        return {"files": {"file": upload(problem), **beside}}
    document = as_json(getattr(problem, "document", problem))
    if beside:
        return {"files": {"file": ("problem.json", json.dumps(document).encode()), **beside}}
    return {"json": document}


def upload(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    file = Path(path)
    return file.name, file.read_bytes()


def replan_body(
    problem: AnyProblem | None, now: object, move_cost: float, orders: OrdersFile = None
) -> JSON:
    fields = as_json({"now": now, "move_cost": move_cost})
    body = {"json": None} if problem is None else problem_body(problem, orders)
    if "files" in body:
        return {**body, "data": fields}
    return {"json": {**fields, "problem": body["json"]}}


def as_json(value: object) -> Any:
    """The value as plain JSON, with dates and durations in ISO 8601."""
    return json.loads(json.dumps(value, default=_plain))


def _plain(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return isodate.duration_isoformat(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"A {type(value).__name__} cannot be sent. Give numbers, text and dates.")
