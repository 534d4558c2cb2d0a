"""What a list of conflicts may claim for its changes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from batchwright.result.parts import Conflict

_UNTRIED = " That may not be enough, as other causes have not been ruled out."


def untried(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """No schedule has been found with these changes made."""
    return _ending(conflicts, _UNTRIED)


def tried(conflicts: Sequence[Conflict]) -> tuple[Conflict, ...]:
    """A schedule has been found with all of these changes made."""
    count = sum(entry.change is not None for entry in conflicts)
    together = f" This is one of {count} changes, which give a schedule if all are made."
    return _ending(conflicts, together if count > 1 else "")


def unqualified(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    return _ending(conflicts, "")


def _ending(conflicts: Iterable[Conflict], words: str) -> tuple[Conflict, ...]:
    return tuple(
        replace(entry, message=entry.message.removesuffix(_UNTRIED) + words)
        if entry.change
        else entry
        for entry in conflicts
    )
