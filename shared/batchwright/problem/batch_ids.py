"""The ids of batches: B1, B2 and so on. A number is used once in a plan and all that follow it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from batchwright.problem.model import JSON

_NUMBERED = re.compile(r"B([0-9]{1,12})")


def id_number(batch_id: object) -> int:
    """The number in one of our ids, or 0 for any other."""
    found = _NUMBERED.fullmatch(batch_id) if isinstance(batch_id, str) else None
    return int(found[1]) if found else 0


def next_number(ids: Iterable[object], at_least: int = 1) -> int:
    return max([at_least, *(id_number(each) + 1 for each in ids)])


def with_ids(rows: Sequence[JSON], next_id: int = 1) -> list[JSON]:
    """The rows, each with an id of its own. Those that lack one are numbered in order of time."""
    named, seen = list(rows), set[object]()
    next_id = next_number((row.get("id") for row in rows), next_id)
    for index in sorted(range(len(rows)), key=lambda index: _in_time(rows[index])):
        if rows[index].get("id") is None or rows[index]["id"] in seen:
            named[index] = {**rows[index], "id": f"B{next_id}"}
            next_id += 1
        seen.add(named[index]["id"])
    return named


def _in_time(row: JSON) -> tuple[float, str, int]:
    return row["start"], row["unit"], row["copy"]
