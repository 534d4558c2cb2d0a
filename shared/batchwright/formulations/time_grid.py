"""The points at which a model looks at the plant."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator


class TimeGrid:
    """Every point, or only some checkpoints with the periods between them taken together.

    Stock is balanced at checkpoints, and units and resources are shared out over the intervals
    between them. Both sum rows of the exact model, so a coarse grid relaxes it.
    """

    def __init__(self, periods: int, checkpoints: Iterable[int] | None = None) -> None:
        chosen = range(periods + 1) if checkpoints is None else checkpoints
        self.points = sorted({0, periods, *(point for point in chosen if 0 <= point <= periods)})
        self.every_point = len(self.points) == periods + 1

    @property
    def intervals(self) -> list[tuple[int, int]]:
        return list(zip(self.points, self.points[1:], strict=False))

    def snap(self, point: int) -> int:
        """The checkpoint at which something that happens at `point` is first seen."""
        return point if self.every_point else self.points[bisect_left(self.points, point)]

    def before(self, checkpoint: int) -> int:
        """The checkpoint before this one, or -1 before the first."""
        return self.points[bisect_left(self.points, checkpoint) - 1] if checkpoint else -1

    def overlaps(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Each interval that `start` to `end` touches, by its index, with the periods in it."""
        start = max(start, 0)
        index = bisect_right(self.points, start) - 1
        while start < end:
            until = min(end, self.points[index + 1])
            yield index, until - start
            start, index = until, index + 1
