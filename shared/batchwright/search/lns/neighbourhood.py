"""A neighbourhood of a schedule: the starts that a sub-MIP may use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from batchwright.formulations.sequences import Copy, copies_of
from batchwright.plant.model import Plant
from batchwright.search import scale


@dataclass
class Neighbourhood:
    """The starts that are free: a batch may be added at each, and one that is there may go.

    Any other batch that touches `first` to `last` stays in place, and may change its size.
    """

    first: int
    last: int
    # By copy, then by task.
    starts: defaultdict[Copy, defaultdict[str, set[int]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(set))
    )
    relaxed_from: int | None = None
    waits: int = 1  # times the usual, that a new batch may wait

    def open(self, copy: Copy, task: str, first: int, last: int) -> None:
        """Free the starts of a task on a unit copy from `first` up to, but not at, `last`."""
        if starts := range(max(first, self.first), min(last, self.last)):
            self.starts[copy][task].update(starts)

    def within(self, first: int, last: int) -> Neighbourhood:
        """The part of it in a shorter span."""
        part = Neighbourhood(first, last, relaxed_from=self.relaxed_from, waits=self.waits)
        for copy, by_task in self.starts.items():
            for task, starts in by_task.items():
                if inside := {start for start in starts if first <= start < last}:
                    part.starts[copy][task] = inside
        return part

    def longest_wait(self, plant: Plant) -> int:
        """The periods that a new batch may wait in its unit, if its task allows as many."""
        return self.waits * scale.usual_wait(plant)

    @property
    def size(self) -> int:
        return sum(len(starts) for tasks in self.starts.values() for starts in tasks.values())


def time_window(
    plant: Plant, first: int, last: int, copies: Iterable[Copy] | None = None
) -> Neighbourhood:
    """Every start in a span of time, on the given unit copies or on all."""
    neighbourhood = Neighbourhood(max(first, 0), min(last, plant.periods))
    for copy in copies_of(plant) if copies is None else copies:
        for task in plant.units[copy[0]].modes:
            neighbourhood.open(copy, task, first, last)
    return neighbourhood
