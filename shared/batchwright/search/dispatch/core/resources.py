"""Crews and utilities, and the claims that batches and cleanings make on them."""

from __future__ import annotations

from batchwright.search.dispatch.core.calendars import Availability
from batchwright.search.dispatch.core.trail import Reversible, TrailEntry


class Period:
    """One period of a resource."""

    free: float
    price_before: float  # the sum over all earlier periods


class Pool(Reversible):
    """A crew or utility, with what is still free of it in each period."""

    periods: list[Period]
    limited: bool

    def take(self, start: int, end: int, amount: float) -> None:
        price = self.periods[end].price_before - self.periods[start].price_before
        self.trail.cost += amount * price
        if self.limited:
            record = self.trail.push(self)
            record.first = start
            record.last = end
            record.value = amount
            for time in range(start, end):
                period = self.periods[time]
                period.free -= amount

    def restore(self, record: TrailEntry) -> None:
        for time in range(record.first, record.last):
            period = self.periods[time]
            period.free += record.value

    def last_lack(self, start: int, end: int, amount: float) -> int:
        """The last period between two points in which an amount is not free, or else -1."""
        for time in range(end - 1, start - 1, -1):
            if self.periods[time].free < amount:
                return time
        return -1


class Claim:
    """A use of a resource. A recipe's claims on one resource do not overlap."""

    pool: Pool
    amount: float
    per_size: float
    at: int
    duration: int  # -1 for until the end

    def take(
        self, calendar: Availability, start: int, finish: int, end: int, amount: float
    ) -> None:
        """Take an amount for work that finishes at one point and waits until another."""
        first = max(calendar.within(start, finish, self.at), 0)
        last = self._last(calendar, start, finish, end)
        while first < last:
            first = calendar.resumes(first, finish)
            stop = max(min(calendar.pauses(first, finish), last), first)
            self.pool.take(first, stop, amount)
            first = stop

    def delay(self, calendar: Availability, start: int, finish: int, end: int, size: float) -> int:
        """0 if the resource is free for such work, or else the least delay that may help."""
        if not self.pool.limited:
            return 0
        begins = calendar.within(start, finish, self.at)
        first = max(begins, 0)
        last = self._last(calendar, start, finish, end)
        while first < last:
            first = calendar.resumes(first, finish)
            stop = max(min(calendar.pauses(first, finish), last), first)
            lack = self.pool.last_lack(first, stop, self.amount + self.per_size * size)
            if lack >= 0:
                return 1 if calendar.pausing and self.at else lack + 1 - begins
            first = stop
        return 0

    def _last(self, calendar: Availability, start: int, finish: int, end: int) -> int:
        if self.duration < 0:
            return end
        return min(calendar.within(start, finish, self.at + self.duration), end)
