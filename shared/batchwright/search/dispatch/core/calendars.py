"""When work may go on, and the clock by which a batch that pauses counts its time."""

from __future__ import annotations

_NEVER = 1 << 40


class Availability:
    """A unit's downtime and closed time, as one kind of work meets them. Lists are by point."""

    opens: list[int]  # the first period from it in which work may start
    stops: list[int]  # the first period from it that work may not cover
    downs: list[int]  # the first period from it that even waiting may not cover
    pausing: bool
    # The rest is for work that pauses. Past the horizon, every period is open.
    shuts: list[int]  # the first closed period from it
    reopens: list[int]  # the first open period from it
    origin: int  # the two lists below begin so many periods before time 0
    counts: list[int]  # the open periods before it
    points: list[int]  # by a count of open periods: the first point at which they have passed

    def after(self, start: int, periods: int) -> int:
        """The first point at which so many periods of work have passed."""
        if not self.pausing or periods <= 0:
            return start + periods
        return self._point(self._count(start) + periods)

    def before(self, end: int, periods: int) -> int:
        """The first start from which so many periods of work last until a point, or longer."""
        if not self.pausing or periods <= 0 or end <= 0:
            return end - periods
        return self._point(max(self._count(end - 1) + 1 - periods, 0))

    def finish(self, start: int, periods: int, end: int) -> int:
        """Where work of at most so many periods is over, if it must be by `end`."""
        finish = self.after(start, periods)
        if finish <= end or not self.pausing:
            return min(finish, end)
        return self._point(self._count(end))

    def within(self, start: int, finish: int, periods: int) -> int:
        """Like `after`, for a batch that waits from `finish` on, and so no longer pauses."""
        point = self.after(start, periods)
        if point <= finish or not self.pausing:
            return point
        return finish + periods - self._count(finish) + self._count(start)

    def resumes(self, time: int, finish: int) -> int:
        """The first period from a point in which a batch is not paused."""
        resumed: int = self.reopens[time] if self.pausing and time < finish else time
        return resumed

    def pauses(self, time: int, finish: int) -> int:
        """The first period from a point in which a batch is paused."""
        shut: int = self.shuts[time] if self.pausing and time < finish else _NEVER
        return shut if shut < finish else _NEVER

    def _count(self, time: int) -> int:
        index = min(max(time + self.origin, 0), len(self.counts) - 1)
        count: int = self.counts[index]
        return count + time + self.origin - index

    def _point(self, count: int) -> int:
        index = min(max(count, 0), len(self.points) - 1)
        point: int = self.points[index]
        return point + count - index
