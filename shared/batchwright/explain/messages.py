"""Conflicts in words: the facts, the ways out, and whether those are known to be enough."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from batchwright.explain.patches import removal_order
from batchwright.problem.wording import sentence
from batchwright.result.parts import Conflict, Remedy

_UNTRIED = " That may not be enough, as other causes have not been ruled out."


def conflict(
    path: str, code: str, facts: str, change: Remedy | None = None, *alternatives: Remedy
) -> Conflict:
    """A conflict whose message gives the facts and then every way out."""
    ways = [way.message for way in (change, *alternatives) if way]
    way_out = "; or ".join(ways)
    if way_out:
        way_out = " " + sentence(way_out if change else f"you could instead {way_out}")
    return Conflict(path, code, facts + way_out, change, alternatives)


def in_patch_order(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """The conflicts, sorted so that their changes can be applied one after the other."""

    def rank(entry: Conflict) -> int:
        edits = entry.change.patch if entry.change else ()
        if removals := [removal_order(edit) for edit in edits if edit.op == "remove"]:
            return removals[0]
        return -(2**62) if entry.change else 1

    return tuple(sorted(conflicts, key=rank))


def as_symptoms(obvious: Sequence[Conflict]) -> Iterator[Conflict]:
    """Conflicts that a finer step mends, so that their own changes are only alternatives."""
    for entry in obvious:
        ways = (entry.change, *entry.alternatives) if entry.change else entry.alternatives
        advice = sentence("; or ".join(way.message for way in ways))
        facts = entry.message.removesuffix(f" {advice}")
        yield conflict(entry.path, entry.code, facts, None, *ways)


def untried(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """Mark conflicts whose changes have not been shown to give a schedule."""
    return _ending(conflicts, _UNTRIED)


def tried(conflicts: Sequence[Conflict]) -> tuple[Conflict, ...]:
    """Mark conflicts whose changes, all made together, gave a schedule."""
    count = sum(entry.change is not None for entry in conflicts)
    together = f" This is one of {count} changes, which give a schedule if all are made."
    return _ending(conflicts, together if count > 1 else "")


def unqualified(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """Take the mark of `untried` off again."""
    return _ending(conflicts, "")


def _ending(conflicts: Iterable[Conflict], words: str) -> tuple[Conflict, ...]:
    return tuple(
        replace(entry, message=entry.message.removesuffix(_UNTRIED) + words)
        if entry.change
        else entry
        for entry in conflicts
    )
