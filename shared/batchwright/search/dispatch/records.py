"""Making the inner loop's plain records, which have no constructors since those would be slow."""

from __future__ import annotations

from typing import TypeVar

T = TypeVar("T")


def filled(record: T, **fields: object) -> T:
    for name, value in fields.items():
        setattr(record, name, value)
    return record
