"""A batch or a cleaning that may start, with its variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from batchwright.formulations.scope import Slot, UnitCopy
from batchwright.plant.model import Cleaning, Flow
from batchwright.plant.timing import Timing
from batchwright.solvers.algebra import Expression, Variable
from batchwright.solvers.program import Name


class BatchStart:
    """A slot on a copy of a unit. `runs` counts the batches that start, and `size` adds theirs."""

    __slots__ = ("copy", "end", "mode", "runs", "size", "slot", "start", "timing")

    def __init__(self, copy: UnitCopy, slot: Slot, runs: Variable, size: Expression) -> None:
        self.copy, self.slot, self.runs, self.size = copy, slot, runs, size
        self.mode, self.timing = slot.mode, slot.timing
        self.start, self.end = slot.timing.start, slot.timing.end

    @property
    def subscripts(self) -> Name:
        return self.copy, self.slot

    def quantity(self, amount: float, per_size: float) -> Expression:
        """`amount + per_size * size`, over the batches that start."""
        if not amount:
            return self.size * per_size
        return self.runs * amount + self.size * per_size if per_size else self.runs * amount


@dataclass(slots=True, eq=False)
class CleaningStart:
    """A cleaning at one time on a copy of a unit. `runs` counts those that start."""

    copy: UnitCopy
    cleaning: Cleaning
    timing: Timing
    runs: Variable
    periodic: bool = False  # it is run for `clean_every`, and not as the way across a change

    @property
    def start(self) -> int:
        return self.timing.start

    @property
    def end(self) -> int:
        return self.timing.end

    @property
    def subscripts(self) -> Name:
        return self.copy, label_of(self.cleaning), self.start

    def quantity(self, amount: float, per_size: float) -> Expression:
        return self.runs * amount


Activity = BatchStart | CleaningStart


def label_of(cleaning: Cleaning) -> str:
    """A cleaning's name, or for a rule's plain cleaning one that gives its periods."""
    return cleaning.name or f"clean{cleaning.duration}"


def timed_flows(timing: Timing) -> Iterator[tuple[Flow, int, int]]:
    """Each flow with its point and its sign. Those before time 0 are in the initial stock."""
    for flow, point in timing.draws():
        if point >= 0:
            yield flow, point, -1
    for flow, point in timing.deliveries():
        if point >= 0:
            yield flow, point, 1
