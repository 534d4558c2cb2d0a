"""Backtracking by a trail, as in constraint programming: each change records how to undo it."""

from __future__ import annotations


class TrailEntry:
    """One entry of the trail. Its owner gives the other fields their meaning."""

    owner: Reversible | None
    first: int
    last: int
    value: float
    thing: object
    penalty: float
    spoilage: float
    effort: float
    inventory: float
    signature: int


class Reversible:
    """Something whose changes go on the trail."""

    trail: Trail

    def restore(self, record: TrailEntry) -> None:
        raise NotImplementedError


class Trail:
    """The changes made to a timetable so far, and their running totals."""

    cost: float  # the objective's part that adds up
    penalty: float  # broken requirements, in periods of lateness
    spoilage: float  # likewise for what may not spoil and will, unless a later lot uses it
    effort: float  # periods for which units are taken
    inventory: float  # what it cost to make the stock that is left
    signature: int  # a hash of the batches that does not depend on their order (Zobrist hashing)
    _records: list[TrailEntry]
    _size: int

    def __init__(self) -> None:
        self.cost = self.penalty = self.spoilage = self.effort = self.inventory = 0.0
        self._records = []
        self._size = self.signature = 0

    def push(self, owner: Reversible | None) -> TrailEntry:
        if self._size == len(self._records):
            self._records.append(TrailEntry())
        record = self._records[self._size]
        record.owner = owner
        self._size += 1
        return record

    def mark(self) -> int:
        """The present state, for `rewind`."""
        record = self.push(None)
        record.value = self.cost
        record.penalty = self.penalty
        record.spoilage = self.spoilage
        record.effort = self.effort
        record.signature = self.signature
        record.inventory = self.inventory
        return self._size

    def rewind(self, mark: int) -> None:
        while self._size > mark:
            self._size -= 1
            record = self._records[self._size]
            if record.owner is not None:
                record.owner.restore(record)
        record = self._records[mark - 1]
        self.cost = record.value
        self.penalty = record.penalty
        self.spoilage = record.spoilage
        self.effort = record.effort
        self.signature = record.signature
        self.inventory = record.inventory


class Cell(Reversible):
    """A number that the trail restores."""

    value: float

    def __init__(self, trail: Trail, value: float) -> None:
        self.trail = trail
        self.value = value

    def add(self, amount: float) -> None:
        self.trail.push(self).value = self.value
        self.value += amount

    def restore(self, record: TrailEntry) -> None:
        self.value = record.value
