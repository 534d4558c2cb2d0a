"""Step functions of time, whose cost follows their events and not the periods."""

from __future__ import annotations

from batchwright.search.dispatch.core.trail import Reversible, Trail, TrailEntry

_NEVER = 1 << 40


class Breakpoint:
    """The net amount that moves at a point, and the level after it."""

    time: int
    amount: float
    level: float


class Profile(Reversible):
    """A level that starts at 0. Most work is near the last event, so searches run backward."""

    events: list[Breakpoint]  # only the first `count` are in use, so that none need be allocated
    count: int
    final: float
    _dust: float  # a net amount below this is none

    def __init__(self, trail: Trail, dust: float) -> None:
        self.trail = trail
        self.events = []
        self.count = 0
        self.final = 0.0
        self._dust = dust

    def add(self, time: int, amount: float) -> None:
        index = self.index_from(time)
        old = 0.0
        if index < self.count and self.events[index].time == time:
            old = self.events[index].amount
        record = self.trail.push(self)
        record.first = index
        record.last = time
        record.value = old
        self._write(index, time, old + amount)

    def restore(self, record: TrailEntry) -> None:
        self._write(record.first, record.last, record.value)

    def _write(self, index: int, time: int, amount: float) -> None:
        events = self.events
        there: bool = index < self.count and events[index].time == time
        if abs(amount) > self._dust:
            if not there:
                if self.count == len(events):
                    events.insert(index, Breakpoint())
                elif index < self.count:
                    events.insert(index, events.pop())
                self.count += 1
            events[index].time = time
            events[index].amount = amount
        elif there:
            self.count -= 1
            if index < self.count:
                events.append(events.pop(index))
        level: float = events[index - 1].level if index else 0.0
        for later in range(index, self.count):
            event = events[later]
            level += event.amount
            event.level = level
        self.final = level

    def used(self) -> list[Breakpoint]:
        return self.events[: self.count]

    def index_from(self, time: int) -> int:
        """The index of the first event at or after a point."""
        high: int = self.count
        stride: int = 1
        while stride <= high and self.events[high - stride].time >= time:  # galloping
            high -= stride
            stride *= 2
        low: int = max(high - stride + 1, 0)
        while low < high:
            middle: int = (low + high) // 2
            if self.events[middle].time < time:
                low = middle + 1
            else:
                high = middle
        return low

    def amount_at(self, time: int) -> float:
        index = self.index_from(time)
        if index < self.count and self.events[index].time == time:
            return self.events[index].amount
        return 0.0

    def level_at(self, time: int) -> float:
        index = self.index_from(time + 1)
        return self.events[index - 1].level if index else 0.0

    def lowest_from(self, time: int) -> float:
        lowest: float = self.final
        for index in range(self.count - 1, -1, -1):
            event = self.events[index]
            lowest = min(lowest, event.level)
            if event.time <= time:
                return lowest
        return min(lowest, 0.0)

    def stays_above_from(self, level: float, time: int) -> int:
        """The first point, at or after `time`, from which the level is always at least `level`."""
        since: int = _NEVER
        for index in range(self.count - 1, -1, -1):
            event = self.events[index]
            if event.level < level:
                return since
            if event.time <= time:
                return time
            since = event.time
        return time if level <= 0 else since

    def first_outside(self, low: float, high: float, time: int) -> int:
        """The first point, at or after `time`, at which the level is not within two limits."""
        first = self.index_from(time + 1)
        level: float = self.events[first - 1].level if first else 0.0
        if not low <= level <= high:
            return time
        for index in range(first, self.count):
            if not low <= self.events[index].level <= high:
                return self.events[index].time
        return _NEVER

    def first_within(self, high: float, time: int) -> int:
        """The first point after `time` at which the level is at most `high`."""
        for index in range(self.index_from(time + 1), self.count):
            if self.events[index].level <= high:
                return self.events[index].time
        return _NEVER

    def next_event(self, time: int) -> int:
        index = self.index_from(time + 1)
        return self.events[index].time if index < self.count else _NEVER

    def next_fall(self, time: int) -> int:
        for index in range(self.index_from(time + 1), self.count):
            if self.events[index].amount < 0:
                return self.events[index].time
        return _NEVER
