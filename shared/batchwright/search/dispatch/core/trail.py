"""Backtracking by a trail, as in constraint programming: each change records how to undo it."""

from __future__ import annotations


class Record:
    """One entry of the trail. Its owner gives the other fields their meaning."""

    owner: Reversible | None
    first: int
    last: int
    value: float
    thing: object
    penalty: float
    effort: float


class Reversible:
    """Something whose changes go on the trail."""

    trail: Trail

    def restore(self, record: Record) -> None:
        raise NotImplementedError


class Trail:
    """The changes made to a timetable so far, and their running totals."""

    cost: float  # the objective's part that adds up
    penalty: float  # broken requirements, in periods of lateness
    effort: float  # periods for which units are taken
    _records: list[Record]
    _size: int

    def __init__(self) -> None:
        self.cost = self.penalty = self.effort = 0.0
        self._records = []
        self._size = 0

    def push(self, owner: Reversible | None) -> Record:
        if self._size == len(self._records):
            self._records.append(Record())
        record = self._records[self._size]
        record.owner = owner
        self._size += 1
        return record

    def mark(self) -> int:
        """The present state, for `rewind`."""
        record = self.push(None)
        record.value = self.cost
        record.penalty = self.penalty
        record.effort = self.effort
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
        self.effort = record.effort


class Cell(Reversible):
    """A number that the trail restores."""

    value: float

    def __init__(self, trail: Trail, value: float) -> None:
        self.trail = trail
        self.value = value

    def add(self, amount: float) -> None:
        self.trail.push(self).value = self.value
        self.value += amount

    def restore(self, record: Record) -> None:
        self.value = record.value
