"""What every rule of the checker shares: the work of a schedule, and the list of violations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.plant.tolerance import Tolerance
from batchwright.plant.words import Words
from batchwright.problem.clock import Clock
from batchwright.problem.errors import Finding, Violation

Series = NDArray[np.float64]

LISTED_OF_A_KIND = 100


def stretches(wrong: NDArray[np.bool_]) -> Iterator[slice]:
    """Each unbroken run of true values, so that a lasting fault is told once."""
    if wrong.any():
        edges = np.flatnonzero(np.diff(wrong, prepend=False, append=False)).tolist()
        yield from map(slice, edges[::2], edges[1::2])


class Work(NamedTuple):
    """A batch or a cleaning, with its recipe."""

    path: str
    unit: str
    copy: int
    recipe: Mode | Cleaning
    start: int
    end: int
    size: float
    paused: tuple[int, ...] = ()  # periods, in order
    waited: int = 0  # periods between the end of its work and `end`

    def after(self, worked: int) -> int:
        """The first point at which it has been under way so long, pauses not counted."""
        point = self.start + worked
        for period in self.paused:
            if period >= point:
                break
            point += 1
        return point

    def flows(self) -> Iterator[tuple[str, int, float]]:
        """Material, point and amount, negative if drawn. What moved before time 0 is left out."""
        for material, fraction, amount, at, _ in self.recipe.inputs:
            if (point := self.after(at or 0)) >= 0:
                yield material, point, -(fraction * self.size + amount)
        for material, fraction, amount, at, delay in self.recipe.outputs:
            if (point := (self.end if at is None else self.after(at)) + delay) >= 0:
                yield material, point, fraction * self.size + amount

    def loads(self) -> Iterator[tuple[str, int, int, float]]:
        """Resource, first and last point, and amount, for each unbroken time that it is taken."""
        for resource, amount, per_size, at, length in self.recipe.uses:
            first, load = self.after(at), amount + per_size * self.size
            last = self.end if length is None else min(self.after(at + length), self.end)
            for stop in (*(period for period in self.paused if first <= period < last), last):
                if first < stop:
                    yield resource, first, stop, load
                first = stop + 1


class Audit(Words):
    """The violations that one replay has found so far, and the words to tell them in."""

    def __init__(self, plant: Plant, clock: Clock, tolerance: Tolerance) -> None:
        super().__init__(plant, clock)
        self.tolerance = tolerance
        self._listed: list[Finding] = []
        self._seen: Counter[str] = Counter()

    def flag(self, path: str, code: str, message: str, row: str | None = None) -> None:
        self._seen[code] += 1
        if self._seen[code] <= LISTED_OF_A_KIND:
            self._listed.append(Violation(path, code, message, row=row))

    @property
    def violations(self) -> tuple[Finding, ...]:
        unlisted = [
            Finding("", code, f'{count - LISTED_OF_A_KIND:,} more violations of the kind "{code}".')
            for code, count in self._seen.items()
            if count > LISTED_OF_A_KIND
        ]
        return (*self._listed, *unlisted)

    def name(self, work: Work) -> str:
        recipe = work.recipe
        what = recipe.task if isinstance(recipe, Mode) else recipe.name or "the cleaning"
        return f"{what} on {self.lane(work.unit, work.copy)} at {self.time(work.start)}"
