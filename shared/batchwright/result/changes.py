"""What one plan added, moved and dropped of another, and which batch is which."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from math import isclose
from typing import NamedTuple

from batchwright.plant.tolerance import COARSEST
from batchwright.problem.model import JSON

Pair = tuple[JSON, JSON]  # a batch's row as it was, and as it is
_SHOWN = ("id", "unit", "copy", "task", "start", "end", "size", "start_time", "end_time")


class BatchPairing(NamedTuple):
    """The rows of two plans, paired off."""

    kept: list[Pair]  # on the same unit at the same time
    moved: list[Pair]
    dropped: list[JSON]
    added: list[JSON]


def match(old: Sequence[JSON], new: Sequence[JSON], *, by_id_alone: bool = False) -> BatchPairing:
    """Pair rows by id where a new one has one, then by place, then with the nearest of a task."""
    left, right = (
        sorted(rows, key=lambda row: (row["start"], *_place(row))) for rows in (old, new)
    )
    pairs = _pair_off(left, right, lambda row: (row.get("id") or id(row), row["task"]))
    if not by_id_alone:
        pairs += _pair_off(left, right, lambda row: (*_place(row), row["copy"]))
        pairs += _pair_off(left, right, _place)
        pairs += _pair_off(left, right, lambda row: (row["unit"], row["task"]))
        pairs += _pair_off(left, right, lambda row: row["task"])
    pairs.sort(key=lambda pair: pair[1]["start"])
    kept = [(was, now) for was, now in pairs if _place(was) == _place(now)]
    moved = [(was, now) for was, now in pairs if _place(was) != _place(now)]
    return BatchPairing(kept, moved, left, right)


def changes(matching: BatchPairing, *, with_ends: bool = False) -> JSON:
    """A matching as a result's `changes` has it. `with_ends` lists those that end otherwise."""

    def rows(pairs: list[Pair]) -> list[JSON]:
        return [{**_shown(now), "was": _shown(was)} for was, now in pairs]

    resized = [
        (a, b) for a, b in matching.kept if not isclose(a["size"], b["size"], rel_tol=COARSEST)
    ]
    retimed = [(a, b) for a, b in matching.kept if not isclose(a["end"], b["end"], abs_tol=1e-6)]
    return {
        "kept": len(matching.kept),
        "added": list(map(_shown, matching.added)),
        "moved": rows(matching.moved),
        "resized": rows(resized),
        **({"retimed": rows(retimed)} if with_ends else {}),
        "dropped": list(map(_shown, matching.dropped)),
    }


def _shown(row: JSON) -> JSON:
    return {key: row[key] for key in _SHOWN if key in row}


def _place(row: JSON) -> tuple[str, str, float]:
    return row["unit"], row["task"], round(row["start"], 6)


def _pair_off(old: list[JSON], new: list[JSON], key: Callable[[JSON], Hashable]) -> list[Pair]:
    """Take from both lists the rows that agree in `key`, each old one with its nearest."""
    waiting = defaultdict(list)
    for row in new:
        waiting[key(row)].append(row)
    pairs, unpaired = [], []
    for was in old:
        if rows := waiting.get(key(was)):
            nearest = min(range(len(rows)), key=lambda n: abs(rows[n]["start"] - was["start"]))
            pairs.append((was, rows.pop(nearest)))
        else:
            unpaired.append(was)
    taken = {id(now) for _, now in pairs}
    old[:], new[:] = unpaired, [row for row in new if id(row) not in taken]
    return pairs
