"""A private JSON copy of a document, refused at once if it is past a stated limit."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Real
from operator import indexOf
from typing import Any, NoReturn

import isodate
from jsonpointer import EndOfList, JsonPointer, JsonPointerException

from batchwright.problem import limits
from batchwright.problem.errors import Finding, ProblemError, refuse
from batchwright.problem.model import JSON
from batchwright.problem.wording import shown, too_many

_PLAIN = (str, int, float, bool, type(None))


def copy_document(document: object) -> JSON:
    if not isinstance(document, Mapping):
        message = f"a problem is an object with time, units and tasks, not {shown(document)}."
        raise ProblemError([Finding("", "wrong_type", message)])
    if "batches" in document and "status" in document and "tasks" not in document:
        message = "this is a result, where a problem is expected. The problem comes first."
        raise ProblemError([Finding("", "wrong_type", message)])
    refuse(
        Finding(f"/{key}", "limit", too_many(len(entries), most))
        for key, most in limits.ENTRIES.items()
        if isinstance(entries := document.get(key), list) and len(entries) > most
    )
    copy: JSON = _Copier().copy(document, 0)
    return copy


def position(document: JSON, path: str) -> list[int]:
    """A sort key by where a path stands in the document. A missing key stands with its object."""
    steps = []
    part: Any = document
    with suppress(JsonPointerException):
        pointer = JsonPointer(path)
        for key in pointer.parts:
            inner = pointer.walk(part, key)
            if isinstance(inner, EndOfList):
                break
            steps.append(indexOf(part, key) if isinstance(part, dict) else int(key))
            part = inner
    return steps


class _Copier:
    def __init__(self) -> None:
        self.values = 0

    def copy(self, value: Any, depth: int) -> Any:
        if type(value) in _PLAIN:
            return value
        if not isinstance(value, dict | list | tuple | Mapping):
            return _as_json(value)
        self.values += len(value)
        if depth >= limits.NESTING:
            _past_limit(f"is nested more than {limits.NESTING} deep. No problem needs that.")
        if self.values > limits.VALUES:
            _past_limit(f"holds more than {limits.VALUES:,} values. Split the problem.")
        if isinstance(value, list | tuple):
            return [self.copy(entry, depth + 1) for entry in value]
        return {_key(key): self.copy(entry, depth + 1) for key, entry in value.items()}


def _key(key: object) -> str:
    """A key as printable text, since it may end up in a path."""
    return str(key)[: limits.NAME].encode(errors="backslashreplace").decode()


def _as_json(value: object) -> object:
    """What Python callers have at hand, such as dates and numpy's numbers."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return isodate.duration_isoformat(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    return value


def _past_limit(message: str) -> NoReturn:
    raise ProblemError([Finding("", "limit", f"the document {message}")])
