"""A problem as a request's body, from whatever the caller has at hand."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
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
AnyActuals = Mapping[str, Any] | str | os.PathLike[str] | None
Rows = Sequence[Mapping[str, Any]]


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


def plan_on_body(
    problem: AnyProblem | None, actuals: AnyActuals, orders: Rows | OrdersFile, **fields: Any
) -> JSON:
    """The body of a replan or a roll: JSON, or an upload if any part of it is a file."""
    parts = {"problem": getattr(problem, "document", problem), "actuals": actuals, "orders": orders}
    parts = {name: part for name, part in parts.items() if part is not None}
    fields = as_json({name: value for name, value in fields.items() if value is not None})
    if not any(isinstance(part, str | os.PathLike) for part in parts.values()):
        return {"json": fields | as_json(parts)}
    files = {
        "file" if name == "problem" else name: upload(part)
        if isinstance(part, str | os.PathLike)
        else (f"{name}.json", json.dumps(as_json(part)).encode())
        for name, part in parts.items()
    }
    texts = {name: json.dumps(v) if isinstance(v, list) else v for name, v in fields.items()}
    return {"files": files, "data": texts}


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
