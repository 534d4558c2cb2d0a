"""What a replan added, moved and dropped."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from math import isclose

from batchwright.plant.model import Past
from batchwright.plant.tolerance import COARSEST
from batchwright.problem.model import JSON, Time
from batchwright.result.tables import batch_row
from batchwright.schedule import Batch, Schedule

Pair = tuple[Batch, Batch]  # as it was, and as it is


def changes(time: Time, past: Past, schedule: Schedule, lost: list[JSON]) -> JSON:
    """`lost` are the old batches that the changed plant has no place for."""
    old, new = (
        sorted((b for b in either.batches if b.start >= past.now), key=lambda b: (b.start, b))
        for either in (past.schedule, schedule)
    )
    kept = _pair_off(old, new, lambda b: (b.unit, b.copy, b.task, b.start))
    kept += _pair_off(old, new, lambda b: (b.unit, b.task, b.start))
    moved = _pair_off(old, new, lambda b: (b.unit, b.task))
    moved += _pair_off(old, new, lambda b: b.task)

    def rows(pairs: list[Pair]) -> list[JSON]:
        in_order = sorted(pairs, key=lambda pair: pair[1].start)
        return [{**batch_row(time, now), "was": batch_row(time, was)} for was, now in in_order]

    return {
        "now": time.at(past.now),
        "kept": len(kept),
        "added": [batch_row(time, batch) for batch in new],
        "moved": rows(moved),
        "resized": rows([(a, b) for a, b in kept if not isclose(a.size, b.size, rel_tol=COARSEST)]),
        "dropped": [*(batch_row(time, batch) for batch in old), *lost],
    }


def _pair_off(old: list[Batch], new: list[Batch], key: Callable[[Batch], Hashable]) -> list[Pair]:
    """Take from both lists the batches that agree in `key`, each old one with its nearest."""
    waiting = defaultdict(list)
    for batch in new:
        waiting[key(batch)].append(batch)
    pairs, unpaired = [], []
    for was in old:
        if candidates := waiting.get(key(was)):
            pairs.append((was, min(candidates, key=lambda batch: abs(batch.start - was.start))))
            candidates.remove(pairs[-1][1])
        else:
            unpaired.append(was)
    taken = {now for _, now in pairs}
    old[:], new[:] = unpaired, [batch for batch in new if batch not in taken]
    return pairs
