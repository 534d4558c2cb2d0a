"""A problem with its plant, and the way back from the plant to the document."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from batchwright.explain.patches import removal_order
from batchwright.explain.supply import Supply
from batchwright.plant.model import Pin, Plant
from batchwright.plant.words import Words
from batchwright.problem.model import Problem
from batchwright.problem.wording import sentence
from batchwright.result.parts import Conflict, Remedy


class Case(Words):
    def __init__(self, problem: Problem, plant: Plant) -> None:
        super().__init__(plant, problem.time)
        self.problem = problem
        self._paths = {
            (table, entry.name): f"/{table}/{index}"
            for table in ("materials", "units", "resources", "orders")
            for index, entry in enumerate(getattr(problem, table))
        }

    def path(self, table: str, name: str) -> str:
        return self._paths[table, name]

    @property
    def now(self) -> int | None:
        return self.plant.past.now if self.plant.past else None

    @cached_property
    def pins(self) -> list[tuple[str, Pin]]:
        """The problem's own pins with their paths, by start. A replan's past is not among them."""
        own = [pin for pin in self.plant.pins if pin.end is None]
        paths = [
            f"/pinned/{index}"
            for index, pin in enumerate(self.problem.pinned)
            if self.now is None or self.problem.time.down(pin.start) >= self.now
        ]
        return sorted(zip(paths, own, strict=True), key=lambda entry: entry[1].start)

    @cached_property
    def supply(self) -> Supply:
        return Supply(self.plant)


def conflict(
    path: str, code: str, facts: str, change: Remedy | None = None, *alternatives: Remedy
) -> Conflict:
    ways = [way.message for way in (change, *alternatives) if way]
    way_out = "; or ".join(ways)
    if way_out:
        way_out = " " + sentence(way_out if change else f"you could instead {way_out}")
    return Conflict(path, code, facts + way_out, change, alternatives)


def in_patch_order(conflicts: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """So that their changes can be applied one after the other."""

    def rank(entry: Conflict) -> int:
        edits = entry.change.patch if entry.change else ()
        if removals := [removal_order(edit) for edit in edits if edit.op == "remove"]:
            return removals[0]
        return -(2**62) if entry.change else 1

    return tuple(sorted(conflicts, key=rank))
